//! What is written is fit to keep.

use crate::import_files;

const SCRIPT: &str = include_str!("../../../../tests/antlr/grammars/script/Script.g4");
const WORDS: &str = include_str!("../../../../tests/antlr/grammars/script/Words.g4");
const LITERALS: &str = include_str!("../../../../tests/antlr/grammars/literals/Literals.g4");

pub const WITH_CODE: &str = r#"// A header.
grammar Code;

options { superClass = my.Base; language = Java; }

@parser::members {
    String closer = "}"; /* } */
    boolean isType() { return false; } // It's a }
}

list[int depth] returns [int[] sums] locals [int n]
@init { $n = 0; }
    : {isType()}?<fail='no type'> item[$depth + 1] // Why.
      (options { greedy = false; } : ',' item[0] { $n++; /* */ })*
    ;
    catch [Exception e] { throw e; }
    finally { done(); }

item[int depth] : NAME<node=Word> ;

NAME : [a-z]+ { setText("x"); } {getText().length() < 9}? ;
"#;

#[test]
fn rules_keep_their_order_comments_and_line_breaks() {
    insta::assert_snapshot!(import_files(&[SCRIPT, WORDS], 1, None).text());
}

#[test]
fn tokens_in_another_form_quote_their_source() {
    insta::assert_snapshot!(import_files(&[LITERALS], 1, None).text());
}

#[test]
fn code_is_kept_as_comments_and_reported() {
    let grammar = import_files(&[WITH_CODE], 1, None);
    assert_eq!(grammar.tree("a,b"), "(list (item a) , (item b))");
    let places =
        grammar.messages.lines().filter(|it| it.starts_with("warning") || it.contains("-->"));
    let places: Vec<_> = places.map(str::trim).collect();
    insta::assert_snapshot!(format!("{}\n{}", grammar.text(), places.join("\n")));
}

#[test]
fn line_ends_make_no_difference() {
    let expected = import_files(&[WITH_CODE], 1, None);
    for line_end in ["\r\n", "\r"] {
        let other =
            import_files(&[&format!("\u{FEFF}{WITH_CODE}").replace('\n', line_end)], 1, None);
        assert_eq!(other.text(), expected.text());
    }
}

pub fn samples() -> [String; 3] {
    [SCRIPT.replace("import Words;", "atom : NAME;"), LITERALS.into(), WITH_CODE.into()]
}
