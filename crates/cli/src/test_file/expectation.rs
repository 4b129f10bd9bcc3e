//! What a test case is compared with: a parse's errors, one a line, and then its tree.

use std::fmt::{self, Display, Write};

use ellkay::Grammar;
use ellkay::runtime::{LineIndex, Step, Tree};

const WIDTH: usize = 100;
/// Deeper levels are not indented further, which would be quadratic.
const DEEPEST_INDENT: usize = 30;

/// Whole lines. Without rules, the tree is a list of tokens with their kinds.
pub fn describe(tree: &Tree<&Grammar>, has_rules: bool) -> String {
    let lines = LineIndex::new(tree.root().bytes());
    let mut text = String::new();
    for error in tree.errors() {
        text += &format!("error {} {error}\n", lines.position(error.span().start));
    }
    if has_rules {
        return text + &layout(tree);
    }
    for leaf in tree.root().tokens().filter(|leaf| !leaf.is_trivia()) {
        text += &format!("{} {leaf}\n", leaf.kind());
    }
    text
}

/// The S-expression, with a child a line wherever a node does not fit on one.
fn layout(tree: &Tree<&Grammar>) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    let mut walk = tree.root().preorder();
    while let Some(step) = walk.next() {
        let indent = 2 * DEEPEST_INDENT.min(depth);
        let start = if depth == 0 { String::new() } else { format!("\n{:indent$}", "") };
        match step {
            Step::Enter(node) => match within(node, WIDTH - indent) {
                Some(line) => {
                    text += &(start + &line);
                    walk.skip_children();
                    walk.next();
                }
                None => {
                    text += &format!("{start}({}", node.kind());
                    depth += 1;
                }
            },
            Step::Exit(_) => {
                text.push(')');
                depth -= 1;
            }
            Step::Token(leaf) if leaf.is_trivia() => {}
            Step::Token(leaf) => text += &format!("{start}{leaf}"),
        }
    }
    text + "\n"
}

/// The value's text if it has at most `room` bytes. Printing stops as soon as it has more.
fn within(value: impl Display, room: usize) -> Option<String> {
    struct Bounded(String, usize);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.1 = self.1.checked_sub(text.len()).ok_or(fmt::Error)?;
            self.0.write_str(text)
        }
    }

    let mut line = Bounded(String::new(), room);
    write!(line, "{value}").ok().map(|()| line.0)
}

/// Whether two expectations differ only in the space outside the tree's strings.
pub fn agree(expected: &str, actual: &str) -> bool {
    essence(expected) == essence(actual)
}

fn essence(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for line in text.lines().map(str::trim) {
        if line.starts_with("error ") {
            words.push(line);
            continue;
        }
        let mut rest = line;
        while !rest.is_empty() {
            let (word, after) = rest.split_at(word_length(rest));
            words.push(word);
            rest = after.trim_start();
        }
    }
    words
}

/// The length of the bracket, string or name at the start of `text`.
fn word_length(text: &str) -> usize {
    let mut escaped = false;
    let closes = |character| {
        let closes = character == '"' && !escaped;
        escaped = character == '\\' && !escaped;
        closes
    };
    match text.as_bytes()[0] {
        b'(' | b')' => Some(1),
        b'"' => text[1..].find(closes).map(|at| at + 2),
        _ => text.find([' ', '\t', '(', ')', '"']),
    }
    .unwrap_or(text.len())
}
