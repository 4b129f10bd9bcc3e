//! What is Ellkay's own about queries. `tests/queries` holds the rest to tree-sitter.

use std::thread;

use ellkay::{Grammar, Match, Query};

const SOURCE: &str = r##"
    WS = /[ \t]+/ -> skip;  COMMENT = /#[^#]*#/ -> skip;  END = "\n";
    OPEN = "(";  STAR = "*";  CLOSE = ")";  BRACE = "}" -> as(CLOSE);
    NAME = /[a-z]+/;  N = /[0-9]+/;
    program = (_value end:END?)*;
    call = callee:NAME "(" (argument:_value ("," argument:_value)*)? ")";
    _value = N | STAR | call | list | unit;
    unit = "NIL"i #nil | "!" left:N right:N #pair;
    list = "[" _value* "]";"##;

fn grammar() -> Grammar {
    Grammar::compile(SOURCE).unwrap()
}

/// The matches with ` | ` between them: the texts of the captures, or else of the span.
fn search(pattern: &str, text: &str) -> String {
    let grammar = grammar();
    let (query, tree) = (Query::new(&grammar, pattern).unwrap(), grammar.parse(text));
    let show = |found: Match| match found.captures() {
        [] => format!("<{}>", &text[found.span()]),
        captures => Vec::from_iter(captures.iter().map(|it| it.element().text())).join(" "),
    };
    Vec::from_iter(query.matches(tree.root()).map(|found| show(found.unwrap()))).join(" | ")
}

fn count(pattern: &str, text: &str) -> (usize, usize) {
    let grammar = grammar();
    let (query, tree) = (Query::new(&grammar, pattern).unwrap(), grammar.parse(text));
    // No plain pattern needs more than what its children earn.
    let all = query.matches(tree.root()).max_steps(100).map(Result::unwrap);
    all.fold((0, 0), |(matches, captures), it| (matches + 1, captures + it.captures().len()))
}

#[test]
fn white_space_is_seen_only_when_it_is_asked_for() {
    assert_eq!(search("(program . (N) @a . (N) @b .)", "\u{feff} 1 \n 2\n"), "1 2");
    assert_eq!(search("(N)+ @n", "1\n2 #c# 3"), "1 2 | 3");
    assert_eq!(search("(program _ @x)", " 1\n#c#"), "1 | #c#");
    assert_eq!(search(r#"((WS) @w (#match? @w "\t"))"#, "1 2\t3"), "\t");
    assert_eq!(search("((N) @n . (END))", "1 2\n3"), "2");
    assert_eq!(search("end: _ @e", "1 2\n3"), "\n");
}

#[test]
fn a_token_is_named_unless_rules_write_its_literal() {
    assert_eq!(search("(call (_) @x)", "f(*, 1)"), "f | * | 1");
    assert_eq!(search(r#"(call (OPEN) @a "*" @b ")" @c)"#, "f(*}"), "( * }");
    assert_eq!(search(r#""nil" @n"#, "Nil NIL"), "Nil | NIL");
}

#[test]
fn broken_trees_are_searched() {
    assert_eq!(search("(ERROR) @e", "f(1, % 2)"), "%");
    assert_eq!(search("(call argument: _ @a . argument: _ @b)", "f(1, % 2)"), "");
    assert_eq!(search("(call argument: (_) @a . argument: (_) @b)", "f(1, % 2)"), "1 2");
    assert_eq!(search("(pair !right) @p", "[! 1] ! 2 3"), "! 1");
}

#[test]
fn matches_come_in_the_order_in_which_they_begin() {
    let patterns = "((N) @a . (list) @b) (N) @n (list) @l";
    assert_eq!(search(patterns, "1 [2 [3]]"), "1 [2 [3]] | 1 | [2 [3]] | 2 [3] | 2 | [3] | 3");
    assert_eq!(search("(list (N) @a (N) @b)", "[1 2 3]"), "1 2 | 1 3 | 2 3");
}

#[test]
fn a_match_without_captures_has_a_place() {
    assert_eq!(search("(list (N))", "[1 2] [] [3]"), "<[1 2]> | <[3]>");
    assert_eq!(search("(COMMENT)*", "#a# #b# 1 #c#"), "<#a# #b#> | <#c#>");
    assert_eq!(search("argument: (list (N)? @n)", "f([], [1], [])"), "<[]> | 1 | <[]>");
    assert_eq!(search("(program)+", "1"), "<1>");
}

#[test]
fn a_search_keeps_to_its_node() {
    let grammar = grammar();
    let (query, tree) =
        (Query::new(&grammar, "[(N) (list)] @x").unwrap(), grammar.parse("1 [2] 3"));
    let list = tree.root().descendants().nth(1).unwrap();
    let found = query.matches(list).map(|it| it.unwrap().capture("x").unwrap().span());
    assert_eq!(Vec::from_iter(found), [2..5, 3..4]);
}

#[test]
fn predicates_test_text() {
    let calls = "a() b() c()";
    assert_eq!(search(r#"((NAME) @f (#not-any-of? @f "c" a))"#, calls), "b");
    assert_eq!(search(r#"(NAME) @f (#eq? @f "b") (#set! x "y") (N)"#, calls), "b");
    assert_eq!(search(r#"((N) @n (#match? @n "^\d\\d$"))"#, "1 22 333"), "22");
    assert_eq!(search(r#"(list (N)* @n (#any-eq? @n "1")) @l"#, "[] [2 1] [2]"), "[2 1] 2 1");
    let pairs = |name| format!("(list (N)+ @a . (STAR) . (N)+ @b ({name} @a @b))");
    let lists = "[1 2 * 1 2] [1 2 * 1] [3 * 4]";
    assert_eq!(search(&pairs("#eq?"), lists), "1 2 1 2");
    assert_eq!(search(&pairs("#any-eq?"), lists), "1 2 1 2 | 1 2 1");
    assert_eq!(search(&pairs("#any-not-eq?"), lists), "3 4");
}

#[test]
fn a_mistake_has_a_place_and_a_way_out() {
    let grammar = grammar();
    for (pattern, marked, words) in [
        ("(cal)", "cal", "there is no kind `cal`; did you mean `call`?"),
        ("(name)", "name", "did you mean `NAME`?"),
        ("(call_expression)", "call_expression", "the nearest are `call`, "),
        ("(_value)", "_value", "a fragment makes no node"),
        ("(unit)", "unit", "has a `#name`"),
        ("(value/call)", "value/", "no supertypes"),
        ("(MISSING)", "MISSING", "`!label`"),
        ("(BRACE)", "BRACE", "reported as `CLOSE`"),
        ("(EOF)", "EOF", "no tree holds"),
        (r#""nol""#, r#""nol""#, r#"did you mean `"NIL"`?"#),
        ("(call calee: _)", "calee", "did you mean `callee`?"),
        ("(call !left)", "left", "`call` has no label `left`; it has `callee`, `argument`"),
        ("(list (NAME))", "(NAME)", "`NAME` is never a direct child of `list`"),
        ("(call callee: [(N) (list)])", "[(N) (list)]", "is never the `callee` of `call`"),
        ("(N (N))", "(N)", "no children"),
        ("(list .)", ".", "needs a child"),
        ("((N) .)", ".", "cannot end with an anchor"),
        ("(list [(N)", "[", "not closed"),
        ("(N))", ")", "found `)`"),
        ("call", "call", "`(call)`"),
        ("'('", "'", "double quotes"),
        ("\"(\n\"", "\"", "not closed"),
        ("(N) @ n", "@", "a name must follow"),
        ("; only this", "", "no pattern"),
        ("(#eq? @a b)", "(", "found a predicate"),
        ("((N) @n (#equ? @n a))", "#equ?", "did you mean `#eq?`?"),
        ("((N) @n (#is? local))", "#is?", "no predicate `#is?`"),
        ("((N) @n (#eq? @n))", "#eq?", "takes a capture, and then"),
        ("((N) @n (#any-of? @n @n))", "#any-of?", "one string or more"),
        ("(N) @one ((N) @ones (#eq? @one a))", "@one", "did you mean `@ones`?"),
        (r#"((N) @n (#match? @n "("))"#, r#""(""#, "cannot be used: unclosed group"),
        (r#"((N) @n (#match? @n "\w{999}{999}"))"#, r#""\w{999}{999}""#, "too large"),
    ] {
        let error = Query::new(&grammar, pattern).unwrap_err();
        assert!(error.message().contains(words), "{pattern}: {error}");
        assert_eq!(&pattern[error.span()], marked, "{pattern}: {error}");
    }
    assert!(Query::new(&grammar, "\n é").unwrap_err().to_string().starts_with("2:2: "));
}

#[test]
fn no_text_causes_a_panic() {
    let grammar = grammar();
    let tree = grammar.parse("f(1, [2 #c# *], % ! 3)\n");
    let pieces = Vec::from_iter(
        r#"( ( ) ) ) [ ] (_ (list (call (N) (_) _ . ! left argument: * + ? @a @b (#eq? "," " \ é ; #"#
            .split(' '),
    );
    let (mut random, mut valid) = (1u32, 0);
    for round in 0..40_000 {
        let mut piece = || {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            pieces[(random >> 16) as usize % pieces.len()]
        };
        let pattern = Vec::from_iter((0..round % 9).map(|_| piece())).join(" ");
        match Query::new(&grammar, &pattern) {
            Ok(query) => valid += usize::from(query.matches(tree.root()).all(|it| it.is_ok())),
            Err(error) => assert!(pattern.get(error.span()).is_some(), "{pattern}: {error}"),
        }
    }
    assert!(valid > 500, "{valid}");
}

#[test]
fn neither_a_deep_tree_nor_a_deep_pattern_overflows_a_stack() {
    let nested = |opener: &str, closer: &str, depth| opener.repeat(depth) + &closer.repeat(depth);
    let job = move || {
        assert_eq!(count("(list (list) @l)", &nested("[", "]", 50_000)), (49_999, 49_999));
        assert_eq!(count(&nested("(list ", ")", 100), &nested("[", "]", 102)), (3, 0));
        for opener in ["(list ", "(", "[", "left: ["] {
            let error = Query::new(&grammar(), &opener.repeat(100_000)).unwrap_err();
            assert!(error.message().contains("more than 100 levels"), "{error}");
        }
    };
    thread::Builder::new().stack_size(1 << 20).spawn(job).unwrap().join().unwrap();
}

#[test]
fn plain_patterns_take_steps_in_proportion_to_a_wide_node() {
    const WIDTH: usize = 3000;
    let list = format!("[{}{}]", "1 ".repeat(WIDTH), "* ".repeat(WIDTH));
    assert_eq!(count("(list (N) @n)", &list), (WIDTH, WIDTH));
    assert_eq!(count("(list (N) @n (STAR))", &list), (WIDTH, WIDTH));
    assert_eq!(count("(list (_)* @x)", &list), (1, 2 * WIDTH));
    assert_eq!(count("(list (N) @a . (N) @b)", &list), (WIDTH - 1, 2 * WIDTH - 2));
    assert_eq!(count("(list (N) (N) (N) (STAR) (STAR))", &list), (1, 0));
    let call = format!("f({}1)", "1, ".repeat(WIDTH - 1));
    assert_eq!(count(r#"(call (NAME) @f ((N) @n ","?)+)"#, &call), (1, WIDTH + 1));
    let runs = format!("[{}]", "1 * 1 1 * 1 1 1 * ".repeat(WIDTH / 3));
    assert_eq!(count(r#"(list "[" @a (N)+ @n "]" @b)"#, &runs), (WIDTH, 4 * WIDTH));
}

#[test]
fn a_pattern_that_explodes_is_stopped() {
    let grammar = grammar();
    let query = Query::new(&grammar, "(STAR) (list (N) @a (N) @b (N) @c (N) @d)").unwrap();
    let text = format!("* [{}] *", "1 ".repeat(500));
    let tree = grammar.parse(&text);
    let found = Vec::from_iter(query.matches(tree.root()).max_steps(10_000));
    let [Ok(_), Err(error)] = &found[..] else { panic!("{found:?}") };
    assert_eq!((error.pattern(), error.span()), (1, 2..1004));
    let options = format!("(list {})", "_? ".repeat(1500));
    assert!(Query::new(&grammar, &options).unwrap_err().message().contains("too large"));
}

#[test]
fn a_grammar_without_rules_has_tokens_to_search() {
    let grammar = Grammar::compile("WS = ' ' -> skip; A = 'a'; B = 'b';").unwrap();
    let query = Query::new(&grammar, r#"(tokens (A) @a . "b")"#).unwrap();
    let found = thread::scope(|scope| {
        scope.spawn(|| query.matches(grammar.parse("a a b a b").root()).count()).join().unwrap()
    });
    assert_eq!(found, 2);
}
