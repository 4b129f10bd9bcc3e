//! Identifiers for a grammar's names and literals, for any target.

use std::collections::HashSet;

use ellkay_lowering::{StateTable, Token, TokenOrigin};
use heck::{ToSnakeCase, ToUpperCamelCase};

/// Words that cannot name a module in one of the targets, or that a driver's own file takes.
const RESERVED_MODULES: &str = "abstract alloc as async await become box break const continue core crate do dyn else enum \
    extern false final fn for gen if impl in let loop macro main match mod move mut override priv pub ref return \
    self static std struct super trait true try type typeof unsafe unsized use virtual where while yield";

/// A name for the module, and for its files, from the grammar file's stem: lower-case ASCII that
/// begins with a letter.
pub fn module_name(stem: &str) -> String {
    let ascii: String =
        stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    match ascii.to_snake_case() {
        name if name.is_empty() => "grammar".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("grammar_{name}"),
        name if RESERVED_MODULES.split(' ').any(|word| word == name) => name + "_",
        name => name,
    }
}

fn symbol_word(symbol: char) -> String {
    let word = match symbol {
        '!' => "Bang",
        '"' => "Quote",
        '#' => "Hash",
        '$' => "Dollar",
        '%' => "Percent",
        '&' => "Amp",
        '\'' => "Apostrophe",
        '(' => "LParen",
        ')' => "RParen",
        '*' => "Star",
        '+' => "Plus",
        ',' => "Comma",
        '-' => "Minus",
        '.' => "Dot",
        '/' => "Slash",
        ':' => "Colon",
        ';' => "Semi",
        '<' => "Lt",
        '=' => "Eq",
        '>' => "Gt",
        '?' => "Question",
        '@' => "At",
        '[' => "LBracket",
        '\\' => "Backslash",
        ']' => "RBracket",
        '^' => "Caret",
        '_' => "Underscore",
        '`' => "Backtick",
        '{' => "LBrace",
        '|' => "Pipe",
        '}' => "RBrace",
        '~' => "Tilde",
        ' ' => "Space",
        '\t' => "Tab",
        '\n' => "Newline",
        '\r' => "Cr",
        other => return format!("U{:04x}", u32::from(other)),
    };
    word.into()
}

/// `if` is `If`, `+=` is `PlusEq` and `end_case` is `EndCase`.
fn literal_name(text: &str) -> String {
    /// A longer name helps nobody, and some compilers refuse one.
    const MOST_CHARACTERS: usize = 32;
    let characters: Vec<char> = text.chars().take(MOST_CHARACTERS).collect();
    let is_word = |at: usize| characters.get(at).is_some_and(char::is_ascii_alphanumeric);
    let mut name = String::new();
    let mut word = String::new();
    for (at, &character) in characters.iter().enumerate() {
        if is_word(at) || (character == '_' && !word.is_empty() && is_word(at + 1)) {
            word.push(character);
        } else {
            name += &(std::mem::take(&mut word).to_upper_camel_case() + &symbol_word(character));
        }
    }
    name + &word.to_upper_camel_case()
}

fn token_name(token: &Token) -> String {
    match token.origin {
        TokenOrigin::Unmatched => "Unmatched".into(),
        // A caseless literal has no `literal`, and its name is its text in quotes.
        TokenOrigin::Literal => {
            literal_name(token.literal.as_deref().unwrap_or(token.name.trim_matches('"')))
        }
        _ if token.name == "_" => "Trivia".into(),
        _ => token.name.to_upper_camel_case(),
    }
}

/// Gives out identifiers, each once. One that is taken gains a trailing `_`.
pub struct Namer {
    taken: HashSet<String>,
}

impl Namer {
    pub fn new<'a>(reserved: impl IntoIterator<Item = &'a str>) -> Self {
        Namer { taken: reserved.into_iter().map(str::to_owned).collect() }
    }

    pub fn claim(&mut self, mut name: String) -> String {
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'N');
        }
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }
}

/// The identifiers of a grammar, by id.
pub struct Names {
    pub tokens: Vec<String>,
    pub nodes: Vec<String>,
    pub entries: Vec<String>,
}

impl Names {
    /// `style` turns an UpperCamelCase name into the target's spelling of a constant.
    pub fn new(table: &StateTable, reserved: &[&str], style: impl Fn(&str) -> String) -> Self {
        let namer = || Namer::new(reserved.iter().copied());
        let (kinds, mut token_namer) = (&table.lexer.kinds, namer());
        // Names that the author chose come first, so that adding a literal renames nothing of theirs.
        let mut order: Vec<_> = kinds.indices().collect();
        order.sort_by_key(|&id| {
            matches!(
                kinds[id].origin,
                TokenOrigin::Literal | TokenOrigin::Bom | TokenOrigin::Unmatched
            )
        });
        let mut tokens = vec![String::new(); kinds.len()];
        order
            .into_iter()
            .for_each(|id| tokens[id.index()] = token_namer.claim(style(&token_name(&kinds[id]))));

        let claim_all = |names: Vec<&String>| {
            let mut namer = namer();
            names.into_iter().map(|name| namer.claim(style(&name.to_upper_camel_case()))).collect()
        };
        let nodes = claim_all(table.node_kinds.iter().map(|kind| &kind.name).collect());
        Names {
            tokens,
            nodes,
            entries: claim_all(table.entries.iter().map(|entry| &entry.name).collect()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_named_after_their_text() {
        let names = ["if", "+=", "end_case", "<!--", "#if", "é", "_", "SELECT"].map(literal_name);
        assert_eq!(
            names,
            [
                "If",
                "PlusEq",
                "EndCase",
                "LtBangMinusMinus",
                "HashIf",
                "U00e9",
                "Underscore",
                "Select"
            ]
        );
    }

    #[test]
    fn any_file_name_gives_a_module_name() {
        let names = ["json", "My Lang-2.v1", "3d", "type", "main", "日本", ""].map(module_name);
        assert_eq!(
            names,
            ["json", "my_lang_2_v1", "grammar_3d", "type_", "main_", "grammar", "grammar"]
        );
    }

    #[test]
    fn clashes_gain_underscores() {
        let mut namer = Namer::new(["Self"]);
        let names = ["Self", "Ab", "Ab", "Ab", "1"].map(|name| namer.claim(name.into()));
        assert_eq!(names, ["Self_", "Ab", "Ab_", "Ab__", "N1"]);
    }
}
