use ellkay::{Build, Error};

fn main() -> Result<(), Error> {
    Build::new("src/shapes.grammar").deny_warnings(true).run()?;
    Build::new("src/clashes.grammar").standalone(true).run()
}
