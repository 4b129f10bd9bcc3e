//! The general lexer's rules, one example each. Every example also runs on split reads.

use crate::compile;
use ellkay_lowering::lexer::LexerEncoding;
use ellkay_runtime::machine::tables::LexerTables;
use ellkay_runtime::machine::{Fault, Lexeme, Lexer, Lexis, Role, Source};

/// Gives `step` bytes a refill, and counts its refills.
struct Drip<'a> {
    input: &'a [u8],
    dropped: usize,
    filled: usize,
    step: usize,
    refills: usize,
}

impl<'a> Drip<'a> {
    fn new(input: &'a [u8], step: usize) -> Self {
        Drip { input, dropped: 0, filled: 0, step, refills: 0 }
    }
}

impl Source for Drip<'_> {
    fn bytes(&self) -> &[u8] {
        &self.input[self.dropped..self.filled]
    }

    fn refill(&mut self) -> bool {
        self.refills += 1;
        let before = self.filled;
        self.filled = self.input.len().min(before + self.step);
        self.filled > before
    }
}

fn plain(tables: &LexerTables) -> Lexis<'_> {
    Lexis { tables, context: None, shortcut: None }
}

/// All lexemes before the end, with absolute offsets. The source drops whatever is behind them.
fn lexemes(tables: &LexerTables, source: &mut Drip, mode_limit: usize) -> Vec<Lexeme> {
    let mut lexer = Lexer::new();
    lexer.set_mode_limit(mode_limit);
    let mut all = Vec::new();
    loop {
        let lexeme = lexer.next(plain(tables), source);
        assert_eq!(lexeme.start, 0, "a byte is in no token, or in two");
        if (lexeme.kind, lexeme.role) == (0, Role::Real) {
            assert_eq!(source.dropped, source.input.len());
            assert_eq!(lexer.next(plain(tables), source), lexeme);
            return all;
        }
        all.push(Lexeme { start: source.dropped, end: source.dropped + lexeme.end, ..lexeme });
        source.dropped += lexeme.end;
        lexer.rebase(lexeme.end);
    }
}

/// Each lexeme as its name and length, with trivia in parentheses. Three modes fit on the stack.
#[track_caller]
fn check(grammar: &str, input: impl AsRef<[u8]>, wanted: &str) {
    let table = compile(grammar, LexerEncoding::Auto).unwrap();
    let tables = table.pack();
    let show = |lexeme: &Lexeme| {
        let name = &table.kinds[usize::from(lexeme.kind)].name;
        match (lexeme.role, lexeme.end - lexeme.start) {
            (Role::Real, length) => format!("{name}:{length}"),
            (Role::Trivia, length) => format!("({name}:{length})"),
            (Role::Fault(Fault::OpenTrivia { opener }), _) => {
                format!("OpenTrivia@{}", opener.start)
            }
            (Role::Fault(fault), _) => format!("{fault:?}"),
        }
    };
    for step in [1 << 20, 1, 2, 7] {
        let found = lexemes(&tables, &mut Drip::new(input.as_ref(), step), 3);
        assert_eq!(found.iter().map(show).collect::<Vec<_>>().join(" "), wanted, "reads of {step}");
    }
}

#[test]
fn longest_match_backs_up_and_looks_ahead() {
    check(
        r#"P = "%"; BANG = "%!"; END = "%!end"; W = /[a-z]+/;"#,
        "%!en%!end%",
        "BANG:2 W:2 END:5 P:1",
    );
    let numbers = r#"FLOAT = /[0-9]+\./ -> not_before('.'); INT = /[0-9]+/; RANGE = "..";"#;
    check(numbers, "1..2.", "INT:1 RANGE:2 FLOAT:2");
}

#[test]
fn unmatched_bytes_form_runs() {
    check("X = 'x'; TAG = /<[^>]*>/;", b"ab\xffx<\xc3>x<<", "?:3 X:1 ?:3 X:1 ?:2");
    check("X = 'x';", "", "");
}

#[test]
fn a_byte_order_mark_counts_only_at_the_start() {
    check("X = 'x';", "\u{feff}x\u{feff}", "(BOM:3) X:1 ?:3");
    check("X = 'x';", b"\xef\xbbx", "?:2 X:1");
    check(r"X = 'x'; BOM = '\u{feff}';", "\u{feff}x\u{feff}", "BOM:3 X:1 BOM:3");
}

#[test]
fn a_remembered_failure_stops_only_the_scans_that_share_it() {
    // From the first `x` the count is odd, and from the second even.
    check("X = 'x'; EVEN = /(xx)+y/;", "x".repeat(101) + "y", "X:1 EVEN:101");
    let modes = "A = 'x' -> switch(b); AY = /x+y/; @mode(b) BZ = /x+z/;";
    check(modes, "x".repeat(100) + "z", "A:1 BZ:100");
}

/// The source takes back what lies past each token, so that every scanned byte costs a refill.
#[test]
fn ten_times_the_input_is_ten_times_the_work() {
    for (grammar, unit) in [
        ("X = 'x'; LONG = /x+y/;", "x"),
        ("X = 'x'; LONG = /(x{7})+y/;", "x"),
        (r#"SLASH = "/"; STAR = "*"; A = "a"; NOTE = "/*" !"*/"* "*/";"#, "/*a"),
    ] {
        let tables = compile(grammar, LexerEncoding::Auto).unwrap().pack();
        let work = |count: usize| {
            let input = unit.repeat(count);
            let (mut lexer, mut source) = (Lexer::new(), Drip::new(input.as_bytes(), 1));
            while lexer.next(plain(&tables), &mut source).kind != 0 {
                source.filled = lexer.position;
            }
            source.refills
        };
        assert!(work(5_000) < 11 * work(500), "{grammar}");
    }
}

/// In quadratic time this would take hours.
#[test]
fn a_run_of_failing_scans_ends() {
    let tables = compile("TAG = /<[^>]*>/;", LexerEncoding::Auto).unwrap().pack();
    let input = "<".repeat(400_000);
    let lexeme = Lexer::new().next(plain(&tables), &mut input.as_bytes());
    assert_eq!((lexeme.kind, lexeme.end), (tables.unmatched, input.len()));
}

#[test]
fn the_fast_scan_waits_until_an_overrun_is_passed() {
    let tables = compile("X = 'x'; LONG = /x+y/; Z = 'z';", LexerEncoding::Auto).unwrap().pack();
    let input = "x".repeat(200) + "zz";
    let (mut lexer, mut source) = (Lexer::new(), input.as_bytes());
    let plain: Vec<bool> = (0..201)
        .map(|_| {
            lexer.next(plain(&tables), &mut source);
            lexer.is_plain()
        })
        .collect();
    assert!(!plain[..180].contains(&true) && plain[200]);
}

#[test]
fn a_fence_ends_at_its_first_closer() {
    let long = r#"LONG = "[" fence:"="* "[" -> until("]" fence "]"); X = "x";"#;
    check(long, "[==[ ]] ]=] ]===] ]=]==]x[[]]]", "LONG:24 X:1 LONG:4 ?:1");
    check(long, "x[=[ ]] x", "X:1 ?:8");
    check(long, "x!![[x", "X:1 ?:5");
    check(long, "!![[]]", "?:2 LONG:4");
    check(r#"HERE = "<" tag:/[ab]+/ ">" -> until(tag); X = "x";"#, "<aab>aaabx", "HERE:9 X:1");
}

#[test]
fn modes_nest_up_to_the_limit() {
    let braces = r#"L = "{" -> push(default); R = "}" -> pop; X = "x";"#;
    check(braces, "}{{}{x", "R:1 L:1 L:1 R:1 L:1 X:1");
    check(braces, "{{{x}", "L:1 L:1 TooManyModes ?:3");
    let notes = r#"
        @mode(default, note) OPEN = "(" -> skip, push(note);
        @mode(note) CLOSE = ")" -> skip, pop;
        X = "x";"#;
    check(notes, "()x((", "(OPEN:1) (CLOSE:1) X:1 (OPEN:1) (OPEN:1) OpenTrivia@3");
}

const LAYOUT: &str = r#"
    @layout(NL, IN, DE);
    @mode(paren) extends default;
    @mode(paren) BREAK = /\r?\n/ -> skip;
    NL = /\r?\n/;
    S = /[ \t\f]+/ -> skip;
    NOTE = /#[^\r\n]*/ -> skip;
    X = "x";
    L = "(" -> push(paren);
    R = ")" -> pop;"#;

#[test]
fn blocks_open_and_close_at_real_tokens() {
    check(
        LAYOUT,
        "x\n x\n\n#\nx\n",
        "X:1 NL:1 (S:1) IN:0 X:1 NL:1 (NL:1) (NOTE:1) (NL:1) DE:0 X:1 NL:1",
    );
    check(LAYOUT, " x\r\n  x", "(S:1) IN:0 X:1 NL:2 (S:2) IN:0 X:1 NL:0 DE:0 DE:0");
    check(LAYOUT, "x\n  ", "X:1 NL:1 (S:2)");
    check(LAYOUT, "x\n !", "X:1 NL:1 (S:1) IN:0 ?:1 NL:0 DE:0");
}

#[test]
fn indentation_counts_tabs_and_starts_after_a_form_feed_or_mark() {
    check(LAYOUT, " \tx\n        x\n", "(S:2) IN:0 X:1 NL:1 (S:8) X:1 NL:1 DE:0");
    check(LAYOUT, "  \x0cx\n", "(S:3) X:1 NL:1");
    let marked = "(BOM:3) (S:1) IN:0 X:1 NL:1 DE:0";
    check(LAYOUT, "\u{feff} x\n", marked);
    check(&format!(r"{LAYOUT} BOM = '\u{{feff}}' -> skip;"), "\u{feff} x\n", marked);
}

#[test]
fn a_mode_without_layout_has_no_lines() {
    check(LAYOUT, "(\n x)\n", "L:1 (BREAK:1) (S:1) X:1 R:1 NL:1");
    check(LAYOUT, " (x", "(S:1) IN:0 L:1 X:1 DE:0");
}

#[test]
fn a_bad_dedent_is_one_fault() {
    let wanted = "(S:2) IN:0 X:1 NL:1 (S:4) IN:0 X:1 NL:1 (S:1) DE:0 BadDedent X:1 NL:1 \
        (S:1) X:1 NL:1 (S:2) X:1 NL:1 DE:0 X:1 NL:1";
    check(LAYOUT, "  x\n    x\n x\n x\n  x\nx\n", wanted);
}
