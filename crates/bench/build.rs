//! Generates Ellkay's parsers, and those of the peers that need a build script.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let others = ["go", "java", "javascript", "lua", "python", "sqlite", "toml", "xml"];
    for name in others.into_iter().filter(|_| cfg!(feature = "languages")).chain(["json"]) {
        ellkay::Build::new(format!("../../grammars/{name}.grammar")).run()?;
    }
    // The grammar of Java's specification is not ours to ship, so whoever has one names it.
    println!("cargo:rerun-if-env-changed=JAVA_GRAMMAR");
    if let Some(grammar) = std::env::var_os("JAVA_GRAMMAR").filter(|_| cfg!(feature = "languages"))
    {
        println!("cargo:rerun-if-changed={}", grammar.display());
        let copy = std::path::Path::new(&std::env::var("OUT_DIR")?).join("specified_java.grammar");
        let text = format!("@unbounded;\n{}", std::fs::read_to_string(grammar)?);
        if std::fs::read_to_string(&copy).ok().as_ref() != Some(&text) {
            std::fs::write(&copy, text)?;
        }
        ellkay::Build::new(copy).run()?;
        println!("cargo:rustc-cfg=specified_java");
    }
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;
    lelwel::build("src/peers/lelwel/json.llw");
    Ok(())
}
