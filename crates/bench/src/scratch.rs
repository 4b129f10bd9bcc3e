//! A Cargo workspace under `target/`, for measuring what generated code costs to build.

use anyhow::{Context, Result, anyhow, ensure};
use ellkay::internal::{Settings, compile, read_source};
use object::read::archive::ArchiveFile;
use object::{Object, ObjectSection, SectionKind};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

pub const BENCH: &str = env!("CARGO_MANIFEST_DIR");

pub struct Scratch {
    pub root: PathBuf,
}

pub struct Generated {
    pub code: String,
    /// The lexer's automata, in their encodings.
    pub table_bytes: usize,
}

/// What `ellkay generate` gives for a grammar file.
pub fn generate(grammar: &Path, settings: &Settings) -> Result<Generated> {
    let compiled = compile(read_source(grammar)?, true, settings).compiled;
    let table = compiled.with_context(|| format!("{} has errors", grammar.display()))?.table;
    let options = ellkay_codegen::Options { name: "grammar".to_owned(), ..Default::default() };
    let files = ellkay_codegen::generate(&table, &options).map_err(|cause| anyhow!(cause))?;
    let tables = table.lexer.automata.iter().map(|automaton| &automaton.table);
    let table_bytes = tables.map(ellkay_automata::encode::table_bytes).sum();
    Ok(Generated { code: files.into_iter().map(|file| file.text).collect(), table_bytes })
}

impl Scratch {
    /// A workspace without members. What earlier runs built of the dependencies is kept.
    pub fn new() -> Result<Self> {
        let root = Path::new(BENCH).join("target/scratch");
        if root.join("members").exists() {
            fs::remove_dir_all(root.join("members"))?;
        }
        fs::create_dir_all(root.join("members"))?;
        let manifest = "[workspace]\nresolver = \"3\"\nmembers = [\"members/*\"]\n";
        fs::write(root.join("Cargo.toml"), manifest)?;
        fs::copy(Path::new(BENCH).join("Cargo.lock"), root.join("Cargo.lock"))?;
        Ok(Scratch { root })
    }

    /// Adds a member with one source file, `lib.rs` or `main.rs`.
    pub fn add(&self, name: &str, dependencies: &str, file: &str, source: &str) -> Result<()> {
        let folder = self.root.join("members").join(name);
        fs::create_dir_all(folder.join("src"))?;
        let package = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n");
        fs::write(folder.join("Cargo.toml"), format!("{package}[dependencies]\n{dependencies}"))?;
        Ok(fs::write(folder.join("src").join(file), source)?)
    }

    /// Adds a library that holds generated code as `mod grammar`, beside `user`.
    pub fn add_generated(&self, name: &str, code: &str, user: &str) -> Result<()> {
        let runtime = "ellkay-runtime = { path = \"../../../../../../runtime\" }";
        self.add(
            name,
            runtime,
            "lib.rs",
            &format!("#[allow(unused)]\nmod grammar {{\n{code}}}\n{user}"),
        )
    }

    /// Runs cargo, and gives its standard output.
    pub fn cargo(&self, arguments: &[&str]) -> Result<String> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["--quiet", "--offline"]).args(arguments).current_dir(&self.root);
        cargo.env("CARGO_TARGET_DIR", self.root.join("target")).env("CARGO_INCREMENTAL", "0");
        let output = cargo.stderr(Stdio::inherit()).output().context("cannot run cargo")?;
        ensure!(output.status.success(), "`cargo {}` failed", arguments.join(" "));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Seconds for cargo to build a library member alone, the best of `rounds`.
    pub fn build_time(
        &self,
        name: &str,
        dependency: &str,
        profile: &str,
        rounds: usize,
    ) -> Result<f64> {
        self.cargo(&["build", "--profile", profile, "--package", dependency])?;
        let source = self.root.join("members").join(name).join("src/lib.rs");
        let mut best = f64::INFINITY;
        for _ in 0..rounds {
            fs::write(&source, fs::read(&source)?)?;
            let start = Instant::now();
            self.cargo(&["build", "--profile", profile, "--package", name])?;
            best = best.min(start.elapsed().as_secs_f64());
        }
        Ok(best)
    }

    /// The code and data of a member's release build, without its dependencies.
    pub fn object_bytes(&self, name: &str) -> Result<u64> {
        use SectionKind::{Data, ReadOnlyData, ReadOnlyDataWithRel, ReadOnlyString, Text};
        let library = fs::read(self.root.join(format!("target/release/lib{name}.rlib")))?;
        let mut bytes = 0;
        for member in ArchiveFile::parse(&*library)?.members() {
            let member = member?;
            if member.name().ends_with(b".o") {
                for section in object::File::parse(member.data(&*library)?)?.sections() {
                    if let Text | Data | ReadOnlyData | ReadOnlyDataWithRel | ReadOnlyString =
                        section.kind()
                    {
                        bytes += section.size();
                    }
                }
            }
        }
        Ok(bytes)
    }
}
