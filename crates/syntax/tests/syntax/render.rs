use ellkay_syntax::{Code, Diagnostic, Sources, Span, Totals, render, render_json};

use crate::FILE;

fn labelled(text: &str, ranges: &[(usize, usize)]) -> (Diagnostic, Sources) {
    let mut sources = Sources::new();
    sources.add("input", text);
    let diagnostic = Diagnostic::new(Code("E0008"), "message").note("cause").help("way out");
    let add = |d: Diagnostic, &(start, end)| d.label(Span { file: FILE, start, end }, "here");
    (ranges.iter().fold(diagnostic, add), sources)
}

fn plain(text: &str, ranges: &[(usize, usize)]) -> String {
    let (diagnostic, sources) = labelled(text, ranges);
    render(&diagnostic, &sources, false)
}

#[test]
fn snippets() {
    let long = format!("first\n{}HERE{}\nlast", "é".repeat(50_000), "x".repeat(100_000));
    let rendered = [
        plain("one\r\ntwo\rthree\n", &[(9, 14), (0, 3)]),
        plain(&long, &[(100_006, 100_010), (0, 5)]),
        plain("cut short\n", &[(10, 10)]),
        plain("", &[(0, 0)]),
        plain("", &[]),
    ];
    insta::assert_snapshot!(rendered.join("\n"));
}

#[test]
fn any_span_renders() {
    for text in
        ["é\r\n\t😀\r\u{301}\u{200B}\n\n".to_owned(), format!("é\r\n{}\r\n", "😀".repeat(51))]
    {
        let offsets = (0..8).chain(text.len() - 7..text.len() + 2);
        for (start, end) in offsets.clone().flat_map(|a| offsets.clone().map(move |b| (a, b))) {
            assert!(plain(&text, &[(start, end)]).contains("way out"));
        }
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let hostile = "\x1B[2J\x07\x08\u{9B}\u{202E}\r\0";
    let mut sources = Sources::new();
    let file = sources.add(hostile, hostile);
    let diagnostic = Diagnostic::new(Code("W0101"), hostile)
        .label(Span { file, start: 0, end: 1 }, hostile)
        .note(hostile)
        .help(hostile);
    let text = render(&diagnostic, &sources, false);
    assert!(text.starts_with("warning[W0101]: ␛[2J"), "{text}");
    assert!(!text.contains(|c: char| c.is_control() && c != '\n' || c == '\u{202E}'), "{text:?}");
}

#[test]
fn colour_changes_only_the_style() {
    let (diagnostic, sources) = labelled(&"x".repeat(500), &[(300, 301)]);
    let coloured = render(&diagnostic, &sources, true);
    assert!(coloured.starts_with('\x1B'));
    let unstyled: String =
        coloured.split('\x1B').skip(1).map(|s| s.split_once('m').unwrap().1).collect();
    assert_eq!(unstyled, render(&diagnostic, &sources, false));
}

#[test]
fn json_has_offsets_and_positions() {
    let (diagnostic, sources) = labelled("a\né b", &[(5, 6)]);
    insta::assert_snapshot!(render_json(&diagnostic, &sources));
}

#[test]
fn advice_has_its_own_title_and_total_but_is_a_warning_in_json() {
    let all = ["A0301", "W0101", "A0302"].map(|code| Diagnostic::new(Code(code), "message"));
    assert_eq!(Totals::of(&all), Totals { errors: 0, warnings: 1, advice: 2 });
    assert_eq!(render(&all[0], &Sources::new(), false), "advice[A0301]: message\n");
    assert_eq!(render_json(&all[0], &Sources::new())["severity"], "warning");
}
