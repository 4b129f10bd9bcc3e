//! `ellkay new`: a crate with a grammar, a build script, a test file and a program that runs.

mod source;

use std::fs;
use std::path::PathBuf;

use ellkay::internal::write_files;

use self::source::Source;
use crate::outcome::{Failure, Outcome, Verdict};
use crate::terminal;

const EXAMPLES: &str = "\
The crate depends on Ellkay where this binary was built from, unless a flag says otherwise.

Examples:
  ellkay new settings && cd settings && cargo run
  ellkay new settings --path ../ellkay";

/// Names that Cargo refuses for a program, or that the new crate's dependencies have.
const TAKEN: &[&str] = &["build", "deps", "examples", "incremental", "ellkay"];

/// Start a crate that embeds a grammar
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The folder to make; its last part names the crate
    name: PathBuf,
    /// Depend on Ellkay from this git repository
    #[arg(long, value_name = "URL", conflicts_with = "path")]
    git: Option<String>,
    /// Depend on Ellkay from this checkout
    #[arg(long, value_name = "DIR")]
    path: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let folder = &arguments.name;
    let name = crate_name(arguments)?;
    let is_free = fs::read_dir(folder).map_or(!folder.exists(), |mut all| all.next().is_none());
    if !is_free {
        return Err(Failure::new(format!("{} already exists", folder.display())));
    }
    let source = match (&arguments.git, &arguments.path) {
        (Some(url), _) => Source::Git { url: url.clone(), revision: None },
        (_, Some(path)) => Source::in_folder(path)?,
        _ => Source::of_this_binary()?,
    };

    let module = ellkay_codegen::module_name(name);
    let fill = |template: &str| template.replace("{module}", &module).replace("{name}", name);
    let files = [
        ("Cargo.toml".to_owned(), manifest(name, &source)),
        (".gitignore".to_owned(), "/target\n".to_owned()),
        ("build.rs".to_owned(), fill(include_str!("template/build.rs.in"))),
        ("src/main.rs".to_owned(), fill(include_str!("template/main.rs.in"))),
        (format!("src/{module}.grammar"), fill(include_str!("template/grammar.in"))),
        (format!("src/{module}.test"), fill(include_str!("template/test.in"))),
    ];
    write_files(folder, files.iter().map(|(path, text)| (path, text.as_str())))?;
    let folder = folder.display();
    terminal::print(&format!(
        "Made {folder}. In it, try:\n  cargo run\n  ellkay test src/{module}.grammar\n"
    ))?;
    Ok(Verdict::Clean)
}

fn crate_name(arguments: &Arguments) -> Result<&str, Failure> {
    let name = arguments.name.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_');
    let reason = if !name.starts_with(|first: char| first.is_ascii_alphabetic())
        || !name.chars().all(is_allowed)
    {
        "begin with a letter, and use only ASCII letters, digits, `-` and `_`"
    } else if TAKEN.contains(&name) || name.replace('-', "_") == "ellkay_runtime" {
        "the name is reserved"
    } else {
        return Ok(name);
    };
    Err(Failure::new(format!("`{}` cannot name a crate: {reason}", arguments.name.display())))
}

fn manifest(name: &str, source: &Source) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
         [dependencies]\nellkay-runtime = {}\n\n\
         [build-dependencies]\nellkay = {}\n{}\n\
         # Remove this table to make the crate a member of a workspace around it.\n[workspace]\n",
        source.dependency("runtime"),
        source.dependency("crates/ellkay"),
        source.patches(),
    )
}
