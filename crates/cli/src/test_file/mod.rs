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
mod line;

use std::ops::Range;

use ellkay_syntax::line_ends;

use self::line::Line;

#[derive(Debug, PartialEq, Eq)]
pub struct Case {
    pub name: String,
    /// The line of its header, from 1.
    pub line: usize,
    pub should_parse: bool,
    pub rule: Option<String>,
    pub input: String,
    pub expected: Expected,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Expected {
    /// Whole lines that end in LF, without blank lines and comments.
    pub text: String,
    /// The comments between those lines, which an update keeps.
    comments: String,
    /// From the first of those lines to the end of the last.
    span: Range<usize>,
    /// The one that an update writes.
    line_end: String,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Malformed {
    pub line: usize,
    pub message: String,
}

impl Malformed {
    fn at(line: &Line, message: impl Into<String>) -> Malformed {
        Malformed { line: line.number, message: message.into() }
    }
}

const HEADER: &str = "expected a header: `=== accept: NAME` or `=== reject: NAME`";

pub fn read(text: &str) -> Result<Vec<Case>, Malformed> {
    let lines = line::split(text);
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
    let length;
    (case.input, length) = read_input(header, width, body)?;
    if is_quoted {
        let problem =
            |_| Malformed::at(header, "the input of a `quoted` case must be one JSON string");
        case.input = serde_json::from_str(&case.input).map_err(problem)?;
    }
    let (divider, after) = (&body[length], &body[length + 1..]);
    let (section, rest) = after.split_at(after.iter().take_while(|line| !line.is_header()).count());
    case.expected = read_expected(header, divider, section)?;
    Ok((case, rest))
}

/// Gives the input, and the number of lines before the divider.
fn read_input(header: &Line, width: usize, body: &[Line]) -> Result<(String, usize), Malformed> {
    let (divider, next_header) = ("-".repeat(width), "=".repeat(width) + " ");
    // Where lines end in LF or CRLF, a lone CR is a character of the input like any other.
    let goes_on = |line: &Line| line.end == "\r" && header.end != "\r";
    let (mut input, mut length) = (Vec::new(), 0);
    for pieces in body.split_inclusive(|line| !goes_on(line)) {
        let line = Vec::from_iter(pieces.iter().map(|piece| piece.text)).join("\r");
        if line.trim_end() == divider {
            return Ok((input.join("\n"), length));
        }
        // A header as wide as this one before the divider shows that the divider was forgotten.
        if line.starts_with(&next_header) {
            break;
        }
        input.push(line);
        length += pieces.len();
    }
    Err(Malformed::at(header, format!("this case has no `{divider}` line")))
}

/// An update replaces these lines, so any that shows a case or an input to be among them is refused.
fn read_expected(header: &Line, divider: &Line, section: &[Line]) -> Result<Expected, Malformed> {
    for line in section {
        if line.looks_like_header() {
            let message = "this looks like a header, but a header begins with `===` at the very start \
                           of its line, with no space, byte order mark or other character before it";
            return Err(Malformed::at(line, message));
        }
        if line.looks_like_divider() {
            let message = format!(
                "this looks like a second divider in the case on line {}; either a header above it \
                 is missing or mistyped, or that case's input holds a divider, and the case needs \
                 more `=` and `-`",
                header.number
            );
            return Err(Malformed::at(line, message));
        }
    }
    let is_content = |line: &Line| !line.is_filler();
    let (lines, span) =
        match section.iter().position(is_content).zip(section.iter().rposition(is_content)) {
            Some((first, last)) => {
                (&section[first..=last], section[first].span.start..section[last].span.end)
            }
            None => (&[][..], divider.span.end..divider.span.end),
        };
    let joined = |keep: fn(&Line) -> bool| -> String {
        lines.iter().filter(|line| keep(line)).flat_map(|line| [line.text, "\n"]).collect()
    };
    Ok(Expected {
        text: joined(|line| !line.is_filler()),
        comments: joined(|line| line.is_comment()),
        span,
        line_end: header.end.to_owned(),
    })
}

/// Gives the case without its body, the number of `=` signs, and whether the input is quoted.
fn read_header(header: &Line) -> Result<(Case, usize, bool), Malformed> {
    let title = header.text.trim_start_matches('=');
    let parts = title.split_once(':').filter(|_| header.is_header());
    let (kind, name) = parts.ok_or_else(|| Malformed::at(header, HEADER))?;
    let kind = kind.trim();
    let split = kind.strip_suffix(')').and_then(|kind| kind.split_once('('));
    let (verdict, options) = split.unwrap_or((kind, ""));
    let should_parse = match verdict.trim() {
        "accept" => true,
        "reject" => false,
        _ => return Err(Malformed::at(header, HEADER)),
    };
    let (mut rule, mut is_quoted) = (None, false);
    for option in options.split(',').map(str::trim).filter(|option| !option.is_empty()) {
        match option.split_once('=') {
            Some((key, value)) if key.trim() == "rule" => rule = Some(value.trim().to_owned()),
            None if option == "quoted" => is_quoted = true,
            _ => {
                let known = "the options are `rule=NAME` and `quoted`";
                return Err(Malformed::at(header, format!("unknown option `{option}`; {known}")));
            }
        }
    }
    let (name, line) = (name.trim().to_owned(), header.number);
    let case = Case {
        name,
        line,
        should_parse,
        rule,
        input: String::new(),
        expected: Expected::default(),
    };
    Ok((case, header.text.len() - title.len(), is_quoted))
}

/// The text with a new expectation for each of these cases, which are in order.
pub fn rewrite(text: &str, changes: &[(&Case, String)]) -> String {
    let (mut new, mut copied) = (String::new(), 0);
    for (case, expectation) in changes {
        let Expected { span, comments, line_end, .. } = &case.expected;
        new += &text[copied..span.start];
        if !new.ends_with(['\n', '\r']) {
            new += line_end;
        }
        new += &line_ends::replace(&format!("{comments}{expectation}"), line_end);
        copied = span.end;
    }
    new + &text[copied..]
}
