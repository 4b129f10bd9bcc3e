//! LF, CRLF and a lone CR each end a line, and one text may mix them.

/// Each line, and then its line end. Only the last line's may be empty.
pub fn lines(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
        let length = if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) };
        let end;
        (end, text) = rest.split_at(length);
        (!line.is_empty() || !end.is_empty()).then_some((line, end))
    })
}

/// The first line's end, or LF if it has none.
pub fn first(text: &str) -> &str {
    lines(text).next().map(|(_, end)| end).filter(|end| !end.is_empty()).unwrap_or("\n")
}

/// The text with `line_end` in place of each of its own.
pub fn replace(text: &str, line_end: &str) -> String {
    lines(text)
        .flat_map(|(line, end)| [line, if end.is_empty() { end } else { line_end }])
        .collect()
}
