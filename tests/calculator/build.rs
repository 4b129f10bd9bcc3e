fn main() -> Result<(), ellkay::Error> {
    ellkay::Build::new("src/calculator.grammar").run()
}
