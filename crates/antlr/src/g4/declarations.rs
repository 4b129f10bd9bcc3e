//! The parser for a file and the headings of its rules.

use ellkay_syntax::FileId;

use super::ast::{File, FileKind, Gap, Item, ItemKind, Name, Rule, is_token_name};
use super::expressions::rule_body;
use super::options::{named_action, option_value, options};
use super::scanner::{Kind, Parsed, Scanner};
use crate::diagnostics;

pub fn parse(id: FileId, text: &str) -> Parsed<File> {
    let scanner = &mut Scanner::new(id, text)?;
    let place = scanner.place();
    let kind = match () {
        () if scanner.eat("lexer")? => FileKind::Lexer,
        () if scanner.eat("parser")? => FileKind::Parser,
        () => FileKind::Combined,
    };
    scanner.expect("grammar")?;
    let mut file = File {
        kind,
        name: scanner.name("the grammar's name")?,
        vocabulary: None,
        is_caseless: false,
        imports: Vec::new(),
        declared_tokens: Vec::new(),
        items: Vec::new(),
    };
    scanner.expect(";")?;
    let (mut kind, mut place, mut is_last) = (ItemKind::Heading, place, false);
    loop {
        let span = scanner.since(place.offset);
        let own = scanner.comments.iter();
        let own = own.take_while(|it| it.place.offset < span.end || it.place.gap == Gap::Space);
        let comments = scanner.comments.drain(..own.count()).collect();
        let host_code = std::mem::take(&mut scanner.host_code);
        file.items.push(Item { kind, span, gap: place.gap, comments, host_code });
        if is_last {
            return Ok(file);
        }
        (place, is_last) = (scanner.place(), scanner.kind == Kind::End);
        kind = if is_last { ItemKind::Other } else { item(scanner, &mut file)? };
    }
}

fn item(scanner: &mut Scanner, file: &mut File) -> Parsed<ItemKind> {
    if scanner.is_at_block("options") {
        for (key, value) in options(scanner, &["tokenVocab", "caseInsensitive"])? {
            match key.text.as_str() {
                "tokenVocab" => file.vocabulary = Some(value),
                _ => file.is_caseless = value.text == "true",
            }
        }
    } else if scanner.is_at_block("tokens") {
        file.declared_tokens.extend(braced_names(scanner)?);
    } else if scanner.is_at_block("channels") {
        braced_names(scanner)?;
    } else if scanner.is_at("@") {
        named_action(scanner)?;
    } else if scanner.eat("import")? {
        loop {
            let name = scanner.name("a grammar's name")?;
            let has_label = scanner.eat("=")?;
            file.imports.push(if has_label { scanner.name("a grammar's name")? } else { name });
            if !scanner.eat(",")? {
                break scanner.expect(";")?;
            }
        }
    } else if scanner.eat("mode")? {
        let name = scanner.name("a mode's name")?;
        scanner.expect(";")?;
        return Ok(ItemKind::Mode(name));
    } else {
        return rule(scanner).map(ItemKind::Rule);
    }
    Ok(ItemKind::Other)
}

fn braced_names(scanner: &mut Scanner) -> Parsed<Vec<Name>> {
    scanner.advance()?;
    scanner.expect("{")?;
    let mut names = Vec::new();
    while !scanner.is_at("}") {
        names.push(scanner.name("a name")?);
        if !scanner.eat(",")? {
            break;
        }
    }
    scanner.expect("}")?;
    Ok(names)
}

fn rule(scanner: &mut Scanner) -> Parsed<Rule> {
    let mut is_fragment = false;
    while matches!(scanner.text(), "fragment" | "public" | "private" | "protected") {
        is_fragment |= scanner.take()?.text == "fragment";
    }
    let name = scanner.name("a rule")?;
    if name.text == "EOF" {
        return Err(diagnostics::misplaced(name.span, "`EOF` cannot be declared").into());
    }
    let is_token = is_token_name(&name.text);
    let mut is_caseless = None;
    while !scanner.eat(":")? {
        let place = scanner.place();
        if scanner.is_at_block("options") {
            let found = options(scanner, &["caseInsensitive"])?;
            is_caseless = found.last().map(|(_, value)| value.text == "true");
        } else if is_token {
            return Err(scanner.unexpected("`:`"));
        } else if scanner.is_at("@") {
            named_action(scanner)?;
        } else if scanner.eat("throws")? {
            option_value(scanner)?;
            while scanner.eat(",")? {
                option_value(scanner)?;
            }
            scanner.keep_as_comment(place, Some("a list of exceptions"));
        } else if scanner.is_at("[") || scanner.eat("returns")? || scanner.eat("locals")? {
            scanner.code('[')?;
            scanner.keep_as_comment(place, Some("a declaration of variables"));
        } else {
            return Err(scanner.unexpected("`:`"));
        }
    }
    let (alternatives, commands) = rule_body(scanner, is_token)?;
    while scanner.is_at("catch") || scanner.is_at("finally") {
        let place = scanner.place();
        if scanner.take()?.text == "catch" {
            scanner.code('[')?;
        }
        scanner.code('{')?;
        scanner.keep_as_comment(place, Some("an exception handler"));
    }
    Ok(Rule { name, is_fragment: is_fragment && is_token, is_caseless, alternatives, commands })
}
