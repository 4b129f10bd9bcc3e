//! Puts text into Java source: as string constants that fit a class file, and as comments.

use crate::portable::quoted;
use crate::writer::Writer;

/// The most characters in one literal, give or take a number.
pub const LINE: usize = 96;
/// A character takes six bytes of a class file at most, so this many lines fit one constant.
const LINES_A_CONSTANT: usize = 100;

/// Writes arguments that spell `strings` with a line break after each, and then `end`.
pub fn text_arguments(strings: &[impl AsRef<str>], end: &str, out: &mut Writer) {
    let text: Vec<char> = strings.iter().flat_map(|it| it.as_ref().chars().chain(['\n'])).collect();
    constants(&Vec::from_iter(text.chunks(LINE / 2).map(String::from_iter)), end, out);
}

/// Writes the last arguments of a call, which spell `lines`, and then `end`.
pub fn constants(lines: &[String], end: &str, out: &mut Writer) {
    if lines.is_empty() {
        out.line(format!("\"\"{end}"));
    }
    for (at, line) in lines.iter().enumerate() {
        let after = match at + 1 {
            next if next == lines.len() => end,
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

/// A grammar's comment, if there is one.
pub fn doc(lines: &[String], out: &mut Writer) {
    match lines {
        [] => {}
        [line] => out.line(format!("/** {} */", javadoc(line))),
        lines => {
            out.line("/**");
            lines.iter().for_each(|it| out.line(format!(" * {}", javadoc(it)).trim_end()));
            out.line(" */");
        }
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
}
