//! The parser for options and named actions, which files, rules and groups may all have.

use super::ast::{Gap, Name, Place};
use super::scanner::{Kind, Parsed, Scanner};

/// Gives the options that are `known`, and keeps the others as comments.
pub fn options(scanner: &mut Scanner, known: &[&str]) -> Parsed<Vec<(Name, Name)>> {
    scanner.advance()?;
    scanner.expect("{")?;
    let mut found = Vec::new();
    while !scanner.eat("}")? {
        let place = Place { gap: Gap::NewLine, ..scanner.place() };
        let key = scanner.name("an option or `}`")?;
        scanner.expect("=")?;
        let value = option_value(scanner)?;
        scanner.expect(";")?;
        match key.text.as_str() {
            name if known.contains(&name) => found.push((key, value)),
            "language" => scanner.keep_as_comment(place, None),
            "superClass" => scanner.keep_as_comment(place, Some("a `superClass`")),
            _ => scanner.keep_as_comment(place, Some("this option")),
        }
    }
    Ok(found)
}

pub fn option_value(scanner: &mut Scanner) -> Parsed<Name> {
    match scanner.kind {
        Kind::Name => {
            let mut last = scanner.take()?;
            while scanner.eat(".")? {
                last = scanner.name("a name")?;
            }
            Ok(last)
        }
        Kind::Number | Kind::Literal => {
            let Name { text, span } = scanner.take()?;
            Ok(Name { text: text.trim_matches('\'').to_owned(), span })
        }
        _ if scanner.is_at("{") => {
            let span = scanner.span;
            scanner.code('{')?;
            Ok(Name { text: String::new(), span })
        }
        _ => Err(scanner.unexpected("a value")),
    }
}

/// `<key=value, …>`, if that comes next. Gives the value of `assoc`, if it is the only option.
pub fn element_options(scanner: &mut Scanner) -> Parsed<Option<Name>> {
    if !scanner.eat("<")? {
        return Ok(None);
    }
    let mut found = Vec::new();
    while !scanner.is_at(">") {
        let key = option_value(scanner)?;
        let value = if scanner.eat("=")? { Some(option_value(scanner)?) } else { None };
        found.push(value.filter(|_| key.text == "assoc"));
        if !scanner.eat(",")? {
            break;
        }
    }
    scanner.expect(">")?;
    Ok(found.pop().flatten().filter(|_| found.is_empty()))
}

/// `@name { … }` or `@lexer::name { … }`.
pub fn named_action(scanner: &mut Scanner) -> Parsed<()> {
    let place = scanner.place();
    scanner.expect("@")?;
    scanner.name("an action's name")?;
    if scanner.eat("::")? {
        scanner.name("an action's name")?;
    }
    scanner.code('{')?;
    scanner.keep_as_comment(place, Some("an action"));
    Ok(())
}
