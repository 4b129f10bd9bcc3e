//! The Java target: one file, with a public class named after the grammar and its helpers.
//!
//! A helper is called `Json_Lexer`. No public class has a letter after a `_`, so no other grammar's
//! can take that name.
//!
//! Output is ASCII, so it builds in any locale. Tables are text, in pieces that fit a class file's
//! limit on a string constant, so no method grows with the tables.

mod kinds;
mod spell;
mod views;

use ellkay_lowering::StateTable;
use heck::{ToShoutySnakeCase, ToUpperCamelCase};

use self::spell::{LINE, constants, text_arguments};
use crate::portable::{self, Array, Kind, KindList, Printer, Program, Template};
use crate::writer::Writer;
use crate::{File, Options};

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue default do double \
    else enum extends false final finally float for goto if implements import instanceof int interface long native \
    new null package private protected public return short static strictfp super switch synchronized this throw \
    throws transient true try void volatile while";

/// The types that the runtime declares or uses, which the public class must not hide.
const TYPES: &str = "ArrayDeque ArrayList Arrays ByteArrayOutputStream Collections Element Enter Entry ErrorKind \
    Event EventReader Events Exit FileDescriptor FileInputStream FileOutputStream Garbage IOException IllegalArgumentException \
    InputStream Integer Iterable Iterator LineIndex List Math NoSuchElementException Node NodeKind Object Opener \
    Optional OutOfMemoryError OutputStream Override Place Position Repair StandardCharsets String StringBuilder \
    SyntaxError System TextEdit Throwable Token TokenKind Tokens Tree Wrap";

macro_rules! template {
    ($name:literal) => {
        Template { name: $name, text: source!("java/", $name) }
    };
}

pub fn generate(table: &StateTable, options: &Options) -> Result<Vec<File>, String> {
    let files = portable::generate::<Java>(table, options)?;
    let sources = files.len() - usize::from(options.driver);
    Ok(portable::join(files, sources, "import "))
}

struct Java;

impl Printer for Java {
    const INDENT: &'static str = "    ";
    /// What the bodies of the enums refer to.
    const RESERVED: &'static [&'static str] = &["DEFAULT_MAX_DEPTH"];
    const YIELDING: &'static str = "Bracket Completion Literal";
    const RUNTIME: &'static [Template] = &[
        template!("MyLang.java"),
        template!("MyLang_Alignment.java"),
        template!("MyLang_Automaton.java"),
        template!("MyLang_Broken.java"),
        template!("MyLang_Completion.java"),
        template!("MyLang_Context.java"),
        template!("MyLang_Deferral.java"),
        template!("MyLang_Fields.java"),
        template!("MyLang_Hindsight.java"),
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
        template!("MyLang_Search.java"),
        template!("MyLang_Stacks.java"),
        template!("MyLang_Tables.java"),
        template!("MyLang_Threads.java"),
        template!("MyLang_Unclosed.java"),
    ];
    const DRIVER: Template = template!("Main.java");
    /// The visitor's class file has six constants for each, and holds 65,535.
    const MOST_VIEWS: usize = 8000;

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
        constants(&lines, ");", out);
    }

    fn number(_: &Program<'_>, name: &str, value: u32, out: &mut Writer) {
        out.line(format!("static final int {} = {value};", name.to_ascii_uppercase()));
    }

    /// Names and words are spelt for output of one line each, so a line break can part them.
    fn strings(_: &Program<'_>, name: &str, strings: &[String], out: &mut Writer) {
        out.open(format!("static final String[] {} = lines(", name.to_ascii_uppercase()));
        text_arguments(strings, ");", out);
    }

    fn kinds(_: &Program<'_>, list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
        kinds::print(list, kinds, out);
    }

    /// The driver stays outside the package, so that it is always started as `Main`.
    fn region(program: &Program<'_>, name: &str, out: &mut Writer) {
        if name == "views" {
            return views::print(program, out);
        }
        let Some(package) = program.package else { return };
        if name == "package" {
            out.line(format!("package {package};\n"));
        } else {
            out.line(format!("import {package}.{};", portable::rename("MyLang", &program.module)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
