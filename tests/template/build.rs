fn main() -> Result<(), ellkay::Error> {
    ellkay::Build::new("../../grammars/template.grammar").run()
}
