//! A grammar with every released form, and a test file with every form of its format.

use crate::binary::Folder;

/// The file's accepted cases, and then each rejected case's header and input.
/// What it leaves out holds messages and repairs, which may improve.
fn promised(file: &str) -> Vec<&str> {
    let mut parts = file.split("=== reject");
    let accepted = parts.next();
    accepted.into_iter().chain(parts.map(|case| case.split_once("\n---\n").unwrap().0)).collect()
}

/// The `LINE:COLUMN` of each rejected case's first error.
fn first_errors(file: &str) -> Vec<&str> {
    file.split("\n---\nerror ").skip(1).map(|rest| rest.split_once(' ').unwrap().0).collect()
}

#[test]
fn the_grammars_have_no_warnings() {
    let names = ["calc", "forms", "marks", "names", "single", "words"];
    let files = names.map(|name| format!("{name}.grammar")).join(" ");
    Folder::new().run(0, &format!("check --deny-warnings {files}"));
}

#[test]
fn an_update_changes_only_messages_and_repairs() {
    let folder = Folder::new();
    let stored = folder.read("forms.test");
    folder.run(0, "test forms.grammar --filter valid");
    folder.run(0, "test forms.grammar --update");
    let updated = folder.read("forms.test");
    assert_eq!(promised(&updated), promised(&stored));
    assert_eq!(first_errors(&updated), first_errors(&stored));
    folder.run(0, "test forms.grammar");
}

#[test]
fn every_case_is_run() {
    let folder = Folder::new();
    let stored = folder.read("forms.test");
    // One line of an input looks like a header, and a wider divider tells that it is none.
    let headers = stored.lines().filter(|it| it.starts_with("===") && !it.ends_with("no header"));
    let mut flipped = stored.clone();
    for header in headers.clone() {
        let is_accepted = header.contains("= accept");
        let (old, new) = if is_accepted { ("accept", "reject") } else { ("reject", "accept") };
        flipped = flipped.replace(header, &header.replacen(old, new, 1));
    }
    folder.write("forms.test", flipped);
    let report = folder.run(1, "test forms.grammar --update");
    for header in headers {
        assert!(report.contains(header.split_once(": ").unwrap().1), "{header}");
    }
}

#[test]
fn every_encoding_and_line_end() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    type Encode<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let forms: [Encode<'_>; 5] = [
        &|text| format!("\u{feff}{text}").into(),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| utf16(text, u16::to_be_bytes),
        &|text| text.replace('\n', "\r\n").into(),
        &|text| text.replace('\n', "\r").into(),
    ];
    for form in forms {
        let folder = Folder::new();
        for name in ["forms.grammar", "lib/text.grammar", "forms.test"] {
            folder.write(name, form(&folder.read(name)));
        }
        folder.run(0, "test forms.grammar --filter valid");
    }
}

#[test]
fn cases_for_a_grammar_without_rules() {
    let folder = Folder::new();
    folder.run(2, "test words.grammar");
    folder.write("words.test", "=== accept: words\na b\n---\nWORD \"a\"\nWORD \"b\"\n");
    folder.run(0, "test words.grammar --max-depth 9");
    folder.write("words.test", "=== accept: words\na b\n---\nWORD \"a\"\n");
    folder.run(1, "test words.grammar");
    folder.write("words.test", "=== accept: no divider\na b\n");
    folder.run(2, "test words.grammar");
}
