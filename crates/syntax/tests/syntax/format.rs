use ellkay_syntax::line_ends;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{EVERY_FORM, FILE, MAX_NESTING, lexemes};

fn format(text: &str) -> String {
    ellkay_syntax::format(FILE, text, MAX_NESTING).unwrap()
}

#[test]
fn formatted_text_stays_as_it_is() {
    assert_eq!(format(EVERY_FORM), EVERY_FORM);
    assert_eq!(format(""), "");
}

#[test]
fn indentation_and_spaces_are_restored() {
    let flattened: String =
        EVERY_FORM.lines().map(|line| format!("\t{}  \n", line.trim())).collect();
    assert_eq!(format(&flattened.replace("  #", " #").replace("  =", " =")), EVERY_FORM);
}

#[test]
fn each_declaration_gets_a_line() {
    assert_eq!(
        format(
            "\n\nA='a'->push (m);@mode ( m )\n{\n\nBB=\"b\" i;\n\n\n\nC='c' * ;\n\n}s=A(BB|C)* # n;"
        ),
        "A = 'a' -> push(m);\n@mode(m) {\n  BB = \"b\" i;\n\n  C = 'c'*;\n}\ns = A (BB | C)* #n;\n"
    );
}

#[test]
fn unbounded_stays_where_it_is_written_and_drags_no_column() {
    assert_eq!(
        format(
            "@unbounded ;a=b;cc=d;@unbounded\te=f\n|g;\n  @unbounded\n    h=i;j=k;@unbounded{l=m;}"
        ),
        "@unbounded;\na  = b;\ncc = d;\n@unbounded e = f\n             | g;\n@unbounded\nh = i;\nj = k;\n\
         @unbounded {\n  l = m;\n}\n"
    );
}

#[test]
fn only_a_test_with_a_set_touches_its_parenthesis() {
    assert_eq!(
        format("s=@before (A|EOF)@new_line(a)! ( A ) . _e< @never >;"),
        "s = @before(A | EOF) @new_line (a) !(A) . _e<@never>;\n"
    );
}

#[test]
fn a_long_name_does_not_drag_the_others() {
    let text = "a  = x;\nbb = x;\na_very_long_name_for_a_rule = x;\n";
    assert_eq!(format(text), text);
}

#[test]
fn columns_count_display_width() {
    let text = "s = \"日本\" #wide\n  | \"abc\"  #narrow;\n";
    assert_eq!(format(text), text);
}

#[test]
fn every_line_ends_as_the_first_does() {
    let text = "/* a\n b */\nA = /(?x) a # b\n  c/; // d\n\n/// e\ns = A\n  | ;\n";
    for end in ["\n", "\r\n", "\r"] {
        let expected = text.replace('\n', end);
        assert_eq!(format(&expected), expected);
        for other in ["\n", "\r\n", "\r"] {
            assert_eq!(format(&text.replace('\n', other).replacen(other, end, 1)), expected);
        }
    }
    assert_eq!(format("a=b; // c\r\nd=e;"), "a = b; // c\r\nd = e;\r\n");
}

#[test]
fn a_broken_file_is_refused() {
    assert_eq!(ellkay_syntax::format(FILE, "a = (b;", MAX_NESTING).unwrap_err()[0].code.0, "E0008");
}

const GAPS: &[&str] = &[
    " ",
    " ",
    " ",
    " ",
    "\t",
    "\n",
    "\n\n\n",
    "\r",
    " // c \n",
    "\n/// d\n",
    " /* e */ ",
    "\n/* f\n */",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The compiler sees only lexemes, so equal lexemes mean equal tables.
    #[test]
    fn any_spacing_keeps_its_lexemes_and_settles_at_once(
        gaps in prop::collection::vec(prop::sample::select(GAPS), 300),
    ) {
        let code = lexemes(EVERY_FORM).into_iter().filter(|text| !text.starts_with("//"));
        let text: String = code.zip(gaps.iter().cycle()).flat_map(|(text, gap)| [gap, text]).collect();
        let once = format(&text);
        let [once_lf, text_lf] = [&once, &text].map(|text| line_ends::replace(text, "\n"));
        prop_assert_eq!(lexemes(&once_lf), lexemes(&text_lf));
        prop_assert!(once_lf.lines().all(|line| line == line.trim_end()), "{}", once);
        prop_assert_eq!(format(&once), once);
    }
}
