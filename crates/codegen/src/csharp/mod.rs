//! The C# target: one file with a static class named after the grammar, in ASCII and in C# 7.

mod views;

use ellkay_lowering::StateTable;
use heck::ToUpperCamelCase;

use crate::portable::{self, Array, Kind, KindList, Printer, Program, Template, quoted};
use crate::writer::Writer;
use crate::{File, Options};

const KEYWORDS: &str = "abstract as base bool break byte case catch char checked class const continue decimal default \
    delegate do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int \
    interface internal is lock long namespace new null object operator out override params private protected public \
    readonly ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof \
    uint ulong unchecked unsafe ushort using var virtual void volatile while";

/// What the runtime and the driver use of the library. A class or a namespace would hide it.
const LIBRARY: &str = "ArgumentException ArgumentNullException ArgumentOutOfRangeException Array Console Encoding \
    Exception File IEnumerable IEnumerator IOException IReadOnlyList InvalidOperationException List Math MemoryStream \
    MethodImplAttribute MethodImplOptions NotSupportedException OutOfMemoryException Queue Stream StreamWriter \
    StringBuilder UTF8Encoding UnauthorizedAccessException";

/// The class cannot share its name with a member, the library's namespace or a method of the driver.
const MEMBERS: &str = "CheckDepth DefaultMaxDepth Element Encode Entry ErrorKind Event EventReader EventSource \
    EventType Events GrammarName Ints IsClosedPipe Layout Leaf Lexer LineIndex Lines Lookahead Messages Node NodeKind \
    NotNull Opener Parse Parser Position Print Read Recovery Remainder Reporter Scan SyntaxError System Tables Token \
    TokenKind Tokens Tree Equals GetHashCode GetType MemberwiseClone ReferenceEquals ToString";

macro_rules! template {
    ($name:literal) => {
        Template { name: $name, text: source!("csharp/", $name) }
    };
}

pub fn generate(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    let files = portable::generate::<CSharp>(table, options)?;
    let sources = files.len() - usize::from(options.driver);
    Ok(portable::join(files, sources, "using "))
}

struct CSharp;

impl Printer for CSharp {
    const INDENT: &'static str = "    ";
    /// Keywords are in lower case, and kinds are not.
    const RESERVED: &'static [&'static str] = &[];
    const YIELDING: &'static str = "Complete Completion";
    const RUNTIME: &'static [Template] = &[
        Template { name: "MyLang.cs", text: source!("csharp/Api.cs") },
        template!("Alignment.cs"),
        template!("Automaton.cs"),
        template!("Broken.cs"),
        template!("Completion.cs"),
        template!("Context.cs"),
        template!("Deferral.cs"),
        template!("Events.cs"),
        template!("Fields.cs"),
        template!("Hindsight.cs"),
        template!("Ints.cs"),
        template!("Layout.cs"),
        template!("Lexer.cs"),
        template!("Lines.cs"),
        template!("Log.cs"),
        template!("Lookahead.cs"),
        template!("Messages.cs"),
        template!("Parser.cs"),
        template!("Records.cs"),
        template!("Recovery.cs"),
        template!("Remainder.cs"),
        template!("Reporter.cs"),
        template!("Search.cs"),
        template!("Stacks.cs"),
        template!("Tables.cs"),
        template!("Threads.cs"),
        template!("Tree.cs"),
        template!("Unclosed.cs"),
        template!("Views.cs"),
    ];
    const DRIVER: Template = template!("Main.cs");

    fn constant(name: &str) -> String {
        name.into()
    }

    fn module(name: String) -> String {
        let class = name.to_upper_camel_case();
        let is_taken = lists(LIBRARY, &class) || lists(MEMBERS, &class);
        if is_taken && !name.ends_with('_') { name + "_" } else { name }
    }

    fn check_package(namespace: &str, _: &Options) -> Result<(), String> {
        for part in namespace.split('.') {
            let is_name = part.starts_with(|c: char| !c.is_ascii_digit())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if !is_name || lists(KEYWORDS, part) {
                return Err(format!(
                    "{namespace:?} is not a C# namespace: {part:?} must be an ASCII identifier and no keyword"
                ));
            }
            if lists(LIBRARY, part) {
                return Err(format!(
                    "the namespace {namespace:?} would hide the library's {part}, which the parser uses"
                ));
            }
        }
        Ok(())
    }

    fn array(_: &Program<'_>, array: &Array, out: &mut Writer) {
        let (name, length) = (array.name.to_upper_camel_case(), array.values.len());
        out.line(format!("/// <summary>{}</summary>", array.doc));
        out.line(format!("internal static readonly int[] {name} = Expand({length}, new int[]"));
        out.open("{");
        out.list(array.runs().map(u32::cast_signed));
        out.close("});");
    }

    /// Not a `const`, or the compiler would warn of the code that a grammar never reaches.
    fn number(_: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        out.line(format!("internal static readonly int {} = {value};", name.to_upper_camel_case()));
    }

    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        let escape = |c: char| {
            c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
        };
        out.line(format!("internal static readonly string[] {} =", name.to_upper_camel_case()));
        out.open("{");
        out.list(strings.iter().map(|text| quoted(text, escape)));
        out.close("};");
    }

    /// Each member has a comment, since a project that builds its documentation warns otherwise.
    fn kinds(program: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        let table = program.table;
        let names: Vec<&String> = match list {
            KindList::Tokens => table.lexer.kinds.iter().map(|it| &it.name).collect(),
            KindList::Nodes => table.node_kinds.iter().map(|it| &it.name).collect(),
            KindList::Entries => table.entries.iter().map(|it| &it.name).collect(),
        };
        for (kind, name) in kinds.iter().zip(names) {
            if kind.doc.is_empty() {
                out.line(format!("/// <summary><c>{}</c></summary>", xml(name)));
            }
            doc(&kind.doc, out);
            out.line(format!("{},", kind.identifier));
        }
    }

    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        match program.package {
            _ if name == "views" => views::print(program, out),
            Some(namespace) if name == "open" => out.open(format!("namespace {namespace}\n{{")),
            Some(_) => out.close("}"),
            None => {}
        }
    }
}

fn lists(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// A grammar's comment, if there is one.
fn doc(lines: &[String], out: &mut Writer) {
    match lines {
        [] => {}
        [line] => out.line(format!("/// <summary>{}</summary>", xml(line))),
        lines => {
            out.line("/// <summary>");
            lines.iter().for_each(|it| out.line(format!("/// {}", xml(it)).trim_end()));
            out.line("/// </summary>");
        }
    }
}

/// Text for a comment, which is XML.
fn xml(text: &str) -> String {
    let spell = |c: char| match c {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        ' '..='~' => c.to_string(),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => c.escape_default().to_string(),
        _ => format!("&#{};", u32::from(c)),
    };
    text.chars().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(xml("</summary> & é\u{2028}\n"), "&lt;/summary&gt; &amp; &#233;&#8232;\\n");
    }

    #[test]
    fn namespaces_are_checked() {
        let accepts = |namespace| CSharp::check_package(namespace, &Options::default()).is_ok();
        assert!(["A", "Acme.Json.V2", "_a"].into_iter().all(accepts));
        assert!(!["", "A..B", "A.", "1a", "A.int", "A{", "A.Array"].into_iter().any(accepts));
    }

    #[test]
    fn a_class_never_takes_a_name_of_the_runtime() {
        let names = ["json", "list", "parser"].map(|name| CSharp::module(name.into()));
        assert_eq!(names, ["json", "list_", "parser_"]);
    }
}
