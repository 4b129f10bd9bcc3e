//! The Java target: one file, with a public class named after the grammar and its helpers.
//!
//! A helper is called `Json_Lexer`. No public class has a letter after a `_`, so no other grammar's
//! can take that name.
//!
//! Output is ASCII, so it builds in any locale. Tables are text, in pieces that fit a class file's
//! limit on a string constant, so no method grows with the tables.

use ellkay_lowering::StateTable;
use heck::{ToShoutySnakeCase, ToUpperCamelCase};

use crate::portable::{self, Array, Kind, KindList, Printer, Program, Template, quoted};
use crate::writer::Writer;
use crate::{File, Options};

/// A constant takes 16 bytes of its enum's initializer, and a method holds 64 KB.
const MOST_CONSTANTS: usize = 4000;
/// The most characters in one literal, give or take a number.
const LINE: usize = 96;
/// A character takes six bytes of a class file at most, so this many lines fit one constant.
const LINES_A_CONSTANT: usize = 100;

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue default do double \
    else enum extends false final finally float for goto if implements import instanceof int interface long native \
    new null package private protected public return short static strictfp super switch synchronized this throw \
    throws transient true try void volatile while";

/// The types that the runtime declares or uses, which the public class must not hide.
const TYPES: &str = "ArrayDeque ArrayList Arrays ByteArrayOutputStream Collections Element Enter Entry ErrorKind \
    Event EventReader Events Exit FileDescriptor FileInputStream FileOutputStream Garbage IOException IllegalArgumentException \
    InputStream Integer Iterable Iterator LineIndex List Math NoSuchElementException Node NodeKind Object Opener \
    Optional OutOfMemoryError OutputStream Override Place Position Repair StandardCharsets String StringBuilder \
    SyntaxError System Throwable Token TokenKind Tokens Tree Wrap";

macro_rules! template {
    ($name:literal) => {
        Template { name: $name, text: source!("java/", $name) }
    };
}

pub fn generate(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    let counts = [
        ("token kinds", table.lexer.kinds.len()),
        ("node kinds", table.node_kinds.len()),
        ("entry points", table.entries.len()),
    ];
    if let Some((what, count)) = counts.into_iter().find(|&(_, count)| count > MOST_CONSTANTS) {
        return Err(format!(
            "the grammar has {count} {what}, and the limit of a Java enum is {MOST_CONSTANTS}"
        ));
    }
    let files = portable::generate::<Java>(table, options)?;
    let sources = files.len() - usize::from(options.driver);
    Ok(portable::join(files, sources, "import "))
}

struct Java;

impl Printer for Java {
    const INDENT: &'static str = "    ";
    /// What the bodies of the enums refer to.
    const RESERVED: &'static [&'static str] = &["DEFAULT_MAX_DEPTH"];
    const RUNTIME: &'static [Template] = &[
        template!("MyLang.java"),
        template!("MyLang_Automaton.java"),
        template!("MyLang_Context.java"),
        template!("MyLang_Deferral.java"),
        template!("MyLang_Ints.java"),
        template!("MyLang_Layout.java"),
        template!("MyLang_Lexer.java"),
        template!("MyLang_Lines.java"),
        template!("MyLang_Log.java"),
        template!("MyLang_Lookahead.java"),
        template!("MyLang_Messages.java"),
        template!("MyLang_Parser.java"),
        template!("MyLang_Records.java"),
        template!("MyLang_Recovery.java"),
        template!("MyLang_Remainder.java"),
        template!("MyLang_Reporter.java"),
        template!("MyLang_Stacks.java"),
        template!("MyLang_Tables.java"),
        template!("MyLang_Threads.java"),
    ];
    const DRIVER: Template = template!("Main.java");

    fn constant(name: &str) -> String {
        name.to_shouty_snake_case()
    }

    fn module(name: String) -> String {
        let class = name.to_upper_camel_case();
        let is_taken = TYPES.split(' ').any(|word| word == class);
        if is_taken && !name.ends_with('_') { name + "_" } else { name }
    }

    fn check_package(package: &str, _: &Options) -> Result<(), String> {
        for part in package.split('.') {
            let is_name = part.starts_with(|c: char| !c.is_ascii_digit())
                && part.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            if !is_name || KEYWORDS.split(' ').any(|word| word == part) {
                return Err(format!(
                    "{package:?} is not a Java package: {part:?} must be an ASCII identifier and no keyword"
                ));
            }
        }
        match package.split('.').next() {
            Some("java") => Err(format!("the package {package:?} is reserved for Java itself")),
            _ => Ok(()),
        }
    }

    fn array(_: &Program<'_>, array: &Array, out: &mut Writer) {
        let mut lines = vec![String::new()];
        for number in array.runs() {
            match lines.last_mut().filter(|line| line.len() < LINE - 10) {
                Some(line) => *line += &format!("{number} "),
                None => lines.push(format!("{number} ")),
            }
        }
        let (name, length) = (array.name.to_ascii_uppercase(), array.values.len());
        out.line(format!("/** {} */", array.doc));
        out.open(format!("static final int[] {name} = runs({length},"));
        constants(&lines, out);
    }

    fn number(_: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        out.line(format!("static final int {} = {value};", name.to_ascii_uppercase()));
    }

    /// Names and words are spelt for output of one line each, so a line break can part them.
    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        let text: Vec<char> = strings.iter().flat_map(|it| it.chars().chain(['\n'])).collect();
        let lines: Vec<String> = text.chunks(LINE / 2).map(String::from_iter).collect();
        out.open(format!("static final String[] {} = lines(", name.to_ascii_uppercase()));
        constants(&lines, out);
    }

    fn kinds(_: &Program<'_>, _: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        for kind in kinds {
            match &kind.doc[..] {
                [] => {}
                [line] => out.line(format!("/** {} */", javadoc(line))),
                lines => {
                    out.line("/**");
                    lines.iter().for_each(|it| out.line(format!(" * {}", javadoc(it)).trim_end()));
                    out.line(" */");
                }
            }
            out.line(format!("{},", kind.identifier));
        }
    }

    /// The driver stays outside the package, so that it is always started as `Main`.
    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        let Some(package) = program.package else { return };
        if name == "package" {
            out.line(format!("package {package};\n"));
        } else {
            out.line(format!("import {package}.{};", portable::rename("MyLang", &program.module)));
        }
    }
}

/// Writes the last arguments of a call, which spell `lines`, and ends the statement.
fn constants(lines: &[String], out: &mut Writer) {
    if lines.is_empty() {
        out.line("\"\");");
    }
    for (at, line) in lines.iter().enumerate() {
        let after = match at + 1 {
            next if next == lines.len() => ");",
            next if next.is_multiple_of(LINES_A_CONSTANT) => ",",
            _ => " +",
        };
        out.line(quoted(line, escape) + after);
    }
    out.dedent();
}

/// Java reads `\u` before all else, so that a line break spelt with it would end the literal.
fn escape(c: char) -> String {
    match c {
        '\n' => "\\n".into(),
        _ if c.is_ascii() => format!("\\{:03o}", u32::from(c)),
        _ => c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect(),
    }
}

/// Text that cannot end its comment, or be read as an escape, a tag or markup.
fn javadoc(line: &str) -> String {
    let spell = |c: char| match c {
        '\\' | '@' | '<' | '>' | '&' | '*' | '\u{7f}'.. => format!("&#{};", u32::from(c)),
        _ => c.to_string(),
    };
    line.chars().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(javadoc("*/ \\u000a @see é"), "&#42;/ &#92;u000a &#64;see &#233;");
        assert_eq!(quoted("\r\n\\u\"😀", escape), r#""\015\n\\u\"\ud83d\ude00""#);
    }

    #[test]
    fn packages_are_checked() {
        let accepts = |package| Java::check_package(package, &Options::default()).is_ok();
        assert!(["a", "com.example.v2", "javafx_.a"].into_iter().all(accepts));
        assert!(!["", "a..b", "a.", "1a", "a.int", "a;b", "java.util"].into_iter().any(accepts));
    }

    #[test]
    fn a_class_never_hides_a_type_of_the_runtime() {
        let names = ["json", "list", "token_kind"].map(|name| Java::module(name.into()));
        assert_eq!(names, ["json", "list_", "token_kind_"]);
    }
}
