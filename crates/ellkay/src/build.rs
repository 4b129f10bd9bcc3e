//! Generating a parser from a build script.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{env, fs, io};

use ellkay_codegen::{File, Target, generate};

use crate::error::MOST_PRINTED;
use crate::files::read_source;
use crate::outputs::write_generated;
use crate::pipeline::{compile, on_compiler_stack};
use crate::{Diagnostic, Error, Options};

/// The modules that this process has written, by canonical path. A file's own last line cannot tell
/// `a/expr.grammar` from `b/expr.grammar`.
static WRITTEN: Mutex<BTreeMap<PathBuf, Module>> = Mutex::new(BTreeMap::new());

struct Module {
    /// Canonical.
    grammar: PathBuf,
    text: String,
}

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

    /// Whether warnings fail the build. Otherwise Cargo shows them, as it always does advice.
    pub fn deny_warnings(self, deny_warnings: bool) -> Self {
        Build { deny_warnings, ..self }
    }

    /// Compiles the grammar and writes the module. On an error, any old module stays as it was.
    ///
    /// It is an error to overwrite the module that an earlier call made from another grammar.
    pub fn run(self) -> Result<(), Error> {
        let out_dir = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let out_dir = out_dir.ok_or_else(|| {
            let cause = "OUT_DIR is not set; outside a build script, call `Build::out_dir`";
            Error::io("cannot tell where to write", io::Error::other(cause))
        })?;
        watch(&self.grammar);
        let root = read_source(&self.grammar)?;
        let identity = root.identity.clone();
        let files = on_compiler_stack(&self.options.settings, || {
            let compilation = compile(root, true, &self.options.settings);
            compilation.imports.iter().for_each(|path| watch(path));
            let advice = compilation.advice();
            let (table, warnings) = compilation.finish()?;
            if self.deny_warnings && !warnings.is_empty() {
                return Err(Error::grammar(warnings));
            }
            warn(&[warnings, advice].concat());
            generate(&table, &self.codegen_options())
                .map_err(|cause| Error::io("cannot generate Rust", io::Error::other(cause)))
        })??;
        self.write(&out_dir, files, &identity)
    }

    /// `identity` is the grammar's canonical path.
    fn write(&self, out_dir: &Path, files: Vec<File>, identity: &Path) -> Result<(), Error> {
        let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
        for file in &files {
            let path = out_dir.join(&file.name);
            let Some(old) = path.canonicalize().ok().and_then(|it| written.get(&it)) else {
                continue;
            };
            let is_another =
                old.grammar != identity && old.grammar.exists() && old.text != file.text;
            if is_another && is_only_copy(out_dir, &file.name, &old.text) {
                let cause = format!(
                    "it is the module of {}, and {} would overwrite it; \
                     rename one of the grammars, or give it another `Build::out_dir`",
                    old.grammar.display(),
                    self.grammar.display()
                );
                let error = io::Error::new(io::ErrorKind::AlreadyExists, cause);
                return Err(Error::file("write", &path, error));
            }
        }
        write_generated(out_dir, &files)?.iter().for_each(|warning| tell_cargo(warning));
        for File { name, text } in files {
            if let Ok(path) = out_dir.join(name).canonicalize() {
                written.insert(path, Module { grammar: identity.to_owned(), text });
            }
        }
        Ok(())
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

/// Whether the file `name` holds `text`, and no other in the folder does. A script may move or copy
/// one module aside before it generates the next.
fn is_only_copy(folder: &Path, name: &str, text: &str) -> bool {
    let holds_text = |path: &Path| {
        path.metadata().is_ok_and(|it| it.is_file() && it.len() == text.len() as u64)
            && fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes())
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    holds_text(&folder.join(name)) && entries.filter(|it| holds_text(&it.path())).count() == 1
}

/// A line break in a name would begin another instruction to Cargo. Without it the name is that of
/// no file, which makes Cargo run the script every time.
fn watch(path: &Path) {
    println!("cargo:rerun-if-changed={}", path.to_string_lossy().replace(['\n', '\r'], " "));
}

fn warn(warnings: &[Diagnostic]) {
    for warning in warnings.iter().take(MOST_PRINTED) {
        tell_cargo(&warning.to_string());
    }
    if warnings.len() > MOST_PRINTED {
        tell_cargo(&format!("and {} more", warnings.len() - MOST_PRINTED));
    }
}

fn tell_cargo(warning: &str) {
    warning.lines().for_each(|line| println!("cargo:warning={line}"));
}
