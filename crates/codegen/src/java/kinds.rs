//! Declares a list of kinds: as an enum or, if Java could not compile one so large, as a class of
//! constants with the same methods. The runtime's source goes on with the type's other members.

use super::spell::{doc, text_arguments};
use crate::portable::{Kind, KindList};
use crate::writer::Writer;

/// A constant takes 16 bytes of its enum's initializer, and a method holds 64 KB.
const MOST_CONSTANTS: usize = 4000;

pub fn print(list: KindList, kinds: &[Kind<'_>], out: &mut Writer) {
    let (name, summary) = match list {
        KindList::Tokens => ("TokenKind", "The kinds of tokens."),
        KindList::Nodes => ("NodeKind", "The kinds of nodes."),
        KindList::Entries => ("Entry", "The rules at which a parse can begin."),
    };
    if kinds.len() > MOST_CONSTANTS {
        return class(name, summary, kinds, out);
    }
    out.open(format!("/** {summary} */\npublic enum {name} {{"));
    for kind in kinds {
        doc(&kind.doc, out);
        out.line(format!("{},", kind.identifier));
    }
    out.line(";");
    out.dedent();
}

/// The class inherits its constants from interfaces, each of which has an initializer of its own.
fn class(name: &str, summary: &str, kinds: &[Kind<'_>], out: &mut Writer) {
    let mut bases = vec![format!("java.lang.Comparable<{name}>")];
    for (part, kinds) in kinds.chunks(MOST_CONSTANTS).enumerate() {
        // No grammar's class has a letter after a `_`.
        let base = format!("{name}_Part{part}");
        out.open(format!("/** Some constants of {{@link {name}}}. */\ninterface {base} {{"));
        for (kind, ordinal) in kinds.iter().zip(part * MOST_CONSTANTS..) {
            doc(&kind.doc, out);
            out.line(format!("{name} {} = {name}.at({ordinal});", kind.identifier));
        }
        out.close("}\n");
        bases.push(base);
    }
    out.line(format!("/** {summary} They are too many for an enum. */"));
    out.open(format!("public static final class {name} implements {} {{", bases.join(", ")));
    out.open("private static final String[] names = String.join(\"\",");
    let names: Vec<&str> = kinds.iter().map(|kind| kind.identifier).collect();
    text_arguments(&names, ").split(\"\\n\");", out);
    out.line(source!("java/constants.java.in").trim_end().replace("Kind", name));
    out.dedent();
}
