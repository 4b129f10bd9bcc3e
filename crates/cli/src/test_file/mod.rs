//! Test files: named inputs, each with a verdict and the tree and errors that it should give.
//!
//! ```text
//! === accept(rule=member): a name
//! the input
//! ---
//! the expectation
//! # a comment
//! ```
//!
//! Reading one keeps the place of each expectation, so that an update changes nothing else.

pub mod expectation;

use std::ops::Range;

#[derive(Debug, PartialEq, Eq)]
pub struct Case {
    pub name: String,
    /// The line of its header, from 1.
    pub line: usize,
    pub should_parse: bool,
    pub rule: Option<String>,
    pub input: String,
    /// The expectation's whole lines, without the blank lines and comments around them.
    pub expected: Range<usize>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Malformed {
    pub line: usize,
    pub message: String,
}

struct Line<'a> {
    number: usize,
    /// Without its line break, which `span` includes.
    text: &'a str,
    span: Range<usize>,
}

impl Line<'_> {
    fn is_header(&self) -> bool {
        self.text.starts_with("===")
    }

    fn is_filler(&self) -> bool {
        self.text.trim().is_empty() || self.text.starts_with('#')
    }

    fn malformed(&self, message: impl Into<String>) -> Malformed {
        Malformed { line: self.number, message: message.into() }
    }
}

const HEADER: &str = "expected a header: `=== accept: NAME` or `=== reject: NAME`";

pub fn read(text: &str) -> Result<Vec<Case>, Malformed> {
    let mut offset = 0;
    let lines = text.split_inclusive('\n').zip(1..).map(|(whole, number)| {
        offset += whole.len();
        let text = whole.strip_suffix('\n').unwrap_or(whole);
        Line { number, text, span: offset - whole.len()..offset }
    });
    let lines: Vec<Line> = lines.collect();
    let mut rest = &lines[lines.iter().take_while(|line| line.is_filler()).count()..];
    let mut cases = Vec::new();
    while let [header, body @ ..] = rest {
        let (case, after) = read_case(header, body)?;
        cases.push(case);
        rest = after;
    }
    Ok(cases)
}

fn read_case<'a>(header: &Line, body: &'a [Line<'a>]) -> Result<(Case, &'a [Line<'a>]), Malformed> {
    let (mut case, width, is_quoted) = read_header(header)?;
    // A header as wide as this one before the divider shows that the divider was forgotten.
    let (divider, next_header) = ("-".repeat(width), "=".repeat(width) + " ");
    let ends = |line: &Line| line.text.trim_end() == divider || line.text.starts_with(&next_header);
    let length = body.iter().position(ends).filter(|&at| !body[at].is_header());
    let length =
        length.ok_or_else(|| header.malformed(format!("this case has no `{divider}` line")))?;

    case.input = body[..length].iter().map(|line| line.text).collect::<Vec<_>>().join("\n");
    if is_quoted {
        let problem = |_| header.malformed("the input of a `quoted` case must be one JSON string");
        case.input = serde_json::from_str(&case.input).map_err(problem)?;
    }

    let after = &body[length + 1..];
    let (section, rest) = after.split_at(after.iter().take_while(|line| !line.is_header()).count());
    let mut content = section.iter().filter(|line| !line.is_filler());
    case.expected = match content.next() {
        Some(first) => first.span.start..content.next_back().unwrap_or(first).span.end,
        None => body[length].span.end..body[length].span.end,
    };
    Ok((case, rest))
}

/// Gives the case without its body, the number of `=` signs, and whether the input is quoted.
fn read_header(header: &Line) -> Result<(Case, usize, bool), Malformed> {
    let title = header.text.trim_start_matches('=');
    let parts = title.split_once(':').filter(|_| header.is_header());
    let (kind, name) = parts.ok_or_else(|| header.malformed(HEADER))?;
    let kind = kind.trim();
    let split = kind.strip_suffix(')').and_then(|kind| kind.split_once('('));
    let (verdict, options) = split.unwrap_or((kind, ""));
    let should_parse = match verdict.trim() {
        "accept" => true,
        "reject" => false,
        _ => return Err(header.malformed(HEADER)),
    };
    let (mut rule, mut is_quoted) = (None, false);
    for option in options.split(',').map(str::trim).filter(|option| !option.is_empty()) {
        match option.split_once('=') {
            Some((key, value)) if key.trim() == "rule" => rule = Some(value.trim().to_owned()),
            None if option == "quoted" => is_quoted = true,
            _ => {
                let known = "the options are `rule=NAME` and `quoted`";
                return Err(header.malformed(format!("unknown option `{option}`; {known}")));
            }
        }
    }
    let (name, line) = (name.trim().to_owned(), header.number);
    let case = Case { name, line, should_parse, rule, input: String::new(), expected: 0..0 };
    Ok((case, header.text.len() - title.len(), is_quoted))
}

/// The text with LF line breaks, which the other functions take, and the line break that it had.
pub fn normalize(text: &str) -> (String, &'static str) {
    let own = ["\r\n", "\n", "\r"].into_iter().find(|own| text.contains(own)).unwrap_or("\n");
    (text.replace(own, "\n"), own)
}

/// The text with each range replaced. The ranges are in order.
pub fn rewrite(text: &str, changes: &[(Range<usize>, String)]) -> String {
    let (mut new, mut copied) = (String::new(), 0);
    for (range, replacement) in changes {
        new += &text[copied..range.start];
        if !new.ends_with('\n') {
            new.push('\n');
        }
        new += replacement;
        copied = range.end;
    }
    new + &text[copied..]
}
