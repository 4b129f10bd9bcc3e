//! Internal to Ellkay: the state table to source text. It does no I/O, and the same table and
//! options always give the same bytes.

/// The text of a file under `runtimes/`, whose path may be given in pieces.
macro_rules! source {
    ($($path:literal),+) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/runtimes/", $($path),+))
    };
}

pub mod c;
mod csharp;
mod direct;
mod go;
mod java;
pub mod names;
mod origin;
pub mod portable;
mod python;
pub mod rust;
pub mod tree_sitter;
pub mod typescript;
mod view_names;
pub mod writer;

use ellkay_lowering::StateTable;

pub use names::module_name;
pub use origin::Origin;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Target {
    #[default]
    Rust,
    C,
    Go,
    Java,
    CSharp,
    TypeScript,
    Python,
}

impl Target {
    pub const ALL: &[Target] = &[
        Target::Rust,
        Target::C,
        Target::Go,
        Target::Java,
        Target::CSharp,
        Target::TypeScript,
        Target::Python,
    ];

    /// As `--target` spells it.
    pub fn name(self) -> &'static str {
        match self {
            Target::Rust => "rust",
            Target::C => "c",
            Target::Go => "go",
            Target::Java => "java",
            Target::CSharp => "csharp",
            Target::Python => "python",
            Target::TypeScript => "typescript",
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub target: Target,
    /// The grammar file's stem, which may be any text.
    pub name: String,
    /// Puts the Rust runtime in the file.
    pub standalone: bool,
    /// Adds a program that prints a file's events. It implies `standalone`.
    pub driver: bool,
    /// `--package` or `--namespace`.
    pub package: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Relative to the output folder.
    pub name: String,
    pub text: String,
}

impl File {
    /// Whether every grammar gives this name, as for a driver.
    pub fn has_fixed_name(&self) -> bool {
        [tree_sitter::FILE_NAME, tree_sitter::HIGHLIGHTS_NAME].contains(&self.name.as_str())
            || self.name.to_ascii_lowercase().starts_with("main.")
    }
}

/// The files, or why these options cannot be met.
pub fn generate(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    let mut files = match options.target {
        Target::Rust => rust::generate(table, options),
        Target::C => portable::generate::<c::C>(table, options),
        Target::Go => go::generate(table, options),
        Target::Java => java::generate(table, options),
        Target::CSharp => csharp::generate(table, options),
        Target::Python => portable::generate::<python::Python>(table, options),
        Target::TypeScript => portable::generate::<typescript::TypeScript>(table, options),
    }?;
    let comment = if options.target == Target::Python { "#" } else { "//" };
    files.iter_mut().for_each(|file| origin::stamp(&mut file.text, comment, &options.name));
    Ok(files)
}
