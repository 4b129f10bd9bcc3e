//! Generating a parser from a build script.

use std::path::{Path, PathBuf};
use std::{env, io};

use ellkay_codegen::{Target, generate};

use crate::error::MOST_PRINTED;
use crate::files::{read_source, write_files};
use crate::pipeline::{compile, on_compiler_stack};
use crate::{Diagnostic, Error, Options};

/// Turns a grammar file into a Rust module, from a build script.
///
/// The module's file is in `OUT_DIR` and is named after the grammar's: `my-lang.grammar` gives
/// `my_lang.rs`. Cargo runs the script again when the grammar or a file that it imports changes.
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `run` is called"]
pub struct Build {
    grammar: PathBuf,
    out_dir: Option<PathBuf>,
    options: Options,
    standalone: bool,
    deny_warnings: bool,
}

impl Build {
    /// In a build script, a relative path starts at the crate's folder.
    pub fn new(grammar: impl AsRef<Path>) -> Self {
        Build {
            grammar: grammar.as_ref().to_owned(),
            out_dir: None,
            options: Options::new(),
            standalone: false,
            deny_warnings: false,
        }
    }

    /// Writes to this folder instead of `OUT_DIR`.
    pub fn out_dir(self, folder: impl AsRef<Path>) -> Self {
        Build { out_dir: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Compiles with other limits or another lexer encoding.
    pub fn options(self, options: Options) -> Self {
        Build { options, ..self }
    }

    /// Whether to put the runtime in the file, so that the crate needs no `ellkay-runtime`.
    pub fn standalone(self, standalone: bool) -> Self {
        Build { standalone, ..self }
    }

    /// Whether warnings fail the build. Otherwise Cargo shows them.
    pub fn deny_warnings(self, deny_warnings: bool) -> Self {
        Build { deny_warnings, ..self }
    }

    /// Compiles the grammar and writes the module. On an error, any old module stays as it was.
    pub fn run(self) -> Result<(), Error> {
        let out_dir = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir = out_dir.ok_or_else(|| {
            let cause = "OUT_DIR is not set; outside a build script, call `Build::out_dir`";
            Error::io("cannot tell where to write", io::Error::other(cause))
        })?;
        watch(&self.grammar);
        let root = read_source(&self.grammar)?;
        let files = on_compiler_stack(&self.options.settings, || {
            let compilation = compile(root, true, &self.options.settings);
            compilation.imports.iter().for_each(|path| watch(path));
            let (table, warnings) = compilation.finish()?;
            if self.deny_warnings && !warnings.is_empty() {
                return Err(Error::grammar(warnings));
            }
            warn(&warnings);
            generate(&table, &self.codegen_options())
                .map_err(|cause| Error::io("cannot generate Rust", io::Error::other(cause)))
        })??;
        write_files(&out_dir, files.iter().map(|file| (&file.name, file.text.as_str())))
    }

    fn codegen_options(&self) -> ellkay_codegen::Options {
        ellkay_codegen::Options {
            target: Target::Rust,
            name: self.grammar.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            standalone: self.standalone,
            ..Default::default()
        }
    }
}

/// A line break in a name would begin another instruction to Cargo. Without it the name is that of
/// no file, which makes Cargo run the script every time.
fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.to_string_lossy().replace(['\n', '\r'], " "));
}

fn warn(warnings: &[Diagnostic]) {
    for warning in warnings.iter().take(MOST_PRINTED) {
        warning.to_string().lines().for_each(|line| println!("cargo:warning={line}"));
    }
    if warnings.len() > MOST_PRINTED {
        println!("cargo:warning=and {} more", warnings.len() - MOST_PRINTED);
    }
}
