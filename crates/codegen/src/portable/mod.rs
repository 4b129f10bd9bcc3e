//! What the targets other than Rust share: the tables, the kinds and the filling of a runtime file.
//!
//! A target is one [`Printer`], which only spells, and the source files of its runtime and driver.

mod join;
mod tables;
mod template;
mod views;

use ellkay_lowering::plan::{Plan, plan};
use ellkay_lowering::views::{Views, has_automata, pack_labels};
use ellkay_lowering::{StateTable, pack};

pub use join::join;
pub use tables::Array;
pub use template::rename;
pub use views::{NamedAccessor, NamedItem, NamedView, NamedViews, OwnNames, Spelling};

pub use self::template::Features;
use crate::names::{Names, module_name};
use crate::writer::Writer;
use crate::{File, Options};

/// A source file of a target. The grammar's name goes into `name` as it does into `text`.
pub struct Template {
    pub name: &'static str,
    pub text: &'static str,
}

/// Which list of kinds a region holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KindList {
    Tokens,
    Nodes,
    Entries,
}

/// A member of an enumeration. Its value is its place in the list.
pub struct Kind<'a> {
    pub identifier: &'a str,
    /// The lines of the grammar's `///` comment, without control characters. A printer must still
    /// defuse whatever would end a comment in its language.
    pub doc: Vec<String>,
}

/// A grammar, ready for any printer.
pub struct Program<'a> {
    pub table: &'a StateTable,
    pub features: Features,
    pub plan: Plan,
    /// Nothing if the target, or this grammar in it, has no typed views.
    pub views: Option<Views>,
    pub names: Names,
    pub module: String,
    /// `--package` or `--namespace`, which the printer has accepted.
    pub package: Option<&'a str>,
}

impl Program<'_> {
    /// For a region that is kept only with the feature `views`.
    pub fn named_views(&self, spelling: &Spelling<'_>) -> NamedViews {
        NamedViews::new(self.table, self.views.as_ref().expect("it has the feature"), spelling)
    }
}

pub trait Printer {
    /// One level of indentation.
    const INDENT: &'static str;
    /// What a kind may not be called, once `constant` has spelt it.
    const RESERVED: &'static [&'static str];
    /// The runtime's names that gain `_` where the grammar's class has the same. Taking them from
    /// the grammar instead would rename a class that a release has generated.
    const YIELDING: &'static str = "";
    const RUNTIME: &'static [Template];
    const DRIVER: Template;
    /// A grammar with more kinds of node than this gets no typed views.
    const MOST_VIEWS: usize = usize::MAX;

    /// A kind's identifier, from its UpperCamelCase name.
    fn constant(name: &str) -> String;

    /// The module's name, changed if the language or the runtime has taken it.
    fn module(name: String) -> String {
        name
    }

    /// Why a `--package` or `--namespace` will not do.
    fn check_package(_package: &str, _options: &Options) -> Result<(), String> {
        Err("this target has no package or namespace".into())
    }

    /// These three make up the region `tables`.
    fn array(program: &Program<'_>, array: &Array, out: &mut Writer);
    fn number(program: &Program<'_>, name: &str, value: u32, out: &mut Writer);
    fn strings(program: &Program<'_>, name: &str, strings: &[String], out: &mut Writer);

    /// The regions `tokens`, `nodes` and `entries`. The last two are empty if the grammar has no rules.
    fn kinds(program: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer);

    /// Any other region of the target's own files.
    fn region(program: &Program<'_>, name: &str, out: &mut Writer);
}

pub fn generate<P: Printer>(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    options.package.iter().try_for_each(|package| P::check_package(package, options))?;
    let (names, module) =
        (Names::new(table, P::RESERVED, P::constant), P::module(module_name(&options.name)));
    let has_views = (1..=P::MOST_VIEWS).contains(&table.node_kinds.len());
    let views = has_views.then(|| Views::new(&table.shapes));
    let labels =
        views.as_ref().map_or_else(|| pack_labels(&table.shapes), |it| it.pack(&table.shapes));
    let aligns = has_automata(&labels, table.node_kinds.len());
    let program = Program {
        table,
        features: Features { views: has_views, aligns, ..Features::of(table) },
        plan: plan(&table.machine),
        views,
        names,
        module,
        package: options.package.as_deref(),
    };
    let tables = tables::Tables::new(table, &pack::pack(table, &program.plan), &labels);

    let region = |name: &str, out: &mut Writer| match name {
        "tables" => {
            tables.numbers.iter().for_each(|&(name, value)| P::number(&program, name, value, out));
            tables.arrays.iter().for_each(|array| P::array(&program, array, out));
            tables
                .strings
                .iter()
                .for_each(|(name, strings)| P::strings(&program, name, strings, out));
        }
        "tokens" => P::kinds(
            &program,
            KindList::Tokens,
            &kinds(&program.names.tokens, table.lexer.kinds.iter().map(|it| &it.doc)),
            out,
        ),
        "nodes" => P::kinds(
            &program,
            KindList::Nodes,
            &kinds(&program.names.nodes, table.node_kinds.iter().map(|it| &it.doc)),
            out,
        ),
        "entries" => P::kinds(
            &program,
            KindList::Entries,
            &kinds(&program.names.entries, table.entries.iter().map(|it| &it.doc)),
            out,
        ),
        _ => P::region(&program, name, out),
    };
    let class = template::rename("MyLang", &program.module);
    let own = OwnNames { class: &class, names: P::YIELDING };
    let file = |file: &Template| File {
        name: template::rename(file.name, &program.module),
        text: template::fill(
            &own.apply(&template::select(file.text, program.features)),
            &program.module,
            P::INDENT,
            region,
        ),
    };
    let files = P::RUNTIME.iter().chain(options.driver.then_some(&P::DRIVER)).map(file);
    // A source that is all for one feature comes out empty in a grammar without it.
    Ok(files.filter(|file| !file.text.is_empty()).collect())
}

fn kinds<'a>(
    identifiers: &'a [String],
    docs: impl Iterator<Item = &'a Option<String>>,
) -> Vec<Kind<'a>> {
    identifiers
        .iter()
        .zip(docs)
        .map(|(identifier, doc)| Kind { identifier, doc: doc_lines(doc) })
        .collect()
}

fn doc_lines(doc: &Option<String>) -> Vec<String> {
    let lines = doc.iter().flat_map(|doc| doc.lines());
    lines.map(|line| crate::writer::comment(line.trim_end())).collect()
}

/// A string literal in ASCII, in the syntax that most of the targets share. `escape` spells any
/// character that is not printable ASCII.
pub fn quoted(text: &str, escape: impl Fn(char) -> String) -> String {
    let spell = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => escape(c),
    };
    format!("\"{}\"", text.chars().map(spell).collect::<String>())
}
