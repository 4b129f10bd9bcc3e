//! Generates Ellkay's parsers, and those of the peers that need a build script.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let others =
        ["lua", "python", "toml", "xml"].into_iter().filter(|_| cfg!(feature = "languages"));
    for name in others.chain(["json"]) {
        ellkay::Build::new(format!("../../grammars/{name}.grammar")).run()?;
    }
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;
    lelwel::build("src/peers/lelwel/json.llw");
    Ok(())
}
