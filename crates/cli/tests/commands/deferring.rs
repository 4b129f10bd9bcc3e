//! What the commands show of `@unbounded`, and which rules it covers.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::session::{LISTS, Session};

/// A long common start, left recursion through two rules, and an ambiguity.
const GRAMMAR: &str = r#"@unbounded;
WS = " " -> skip;
N = /[a-z]/;
file = (_path "=" ";" | _path "!" | "[" _word* "]")*;
_path = N #name | _field;
_field = _path "." #field;
_word = N N #two | N #one;
"#;

fn json_of(what: &str) -> Value {
    let line = format!("dump {what} g.grammar --format json");
    Session::new(GRAMMAR).run(&line).expect(0, "").out.parse().unwrap()
}

#[test]
fn the_summary_counts_deferred_decisions() {
    let summary = |grammar| Session::new(grammar).run("check g.grammar").expect(0, "").out;
    assert!(summary(GRAMMAR).ends_with("LL(8), 2 deferred decisions\n"), "{}", summary(GRAMMAR));
    assert!(summary("@unbounded s = 'a' | 'a';").ends_with(", 1 deferred decision\n"));
    assert!(summary("@unbounded; s = 'a' 'b' | 'a' 'c';").ends_with("1 rule, LL(2)\n"));
}

#[test]
fn dumps_as_text() {
    for what in ["rules", "analysis", "table", "stats"] {
        let run = Session::new(GRAMMAR).run(&format!("dump {what} g.grammar"));
        assert_snapshot!(what, run.expect(0, "").out);
    }
}

#[test]
fn dumps_as_json() {
    let lines =
        |all: &Value| String::from_iter(all.as_array().unwrap().iter().map(|it| format!("{it}\n")));
    assert_snapshot!("rules_json", lines(&json_of("rules")["rules"]));
    let analysis = json_of("analysis");
    assert_snapshot!("analysis_json", lines(&analysis["rules"][0]["decisions"]));
    let (stats, table) = (json_of("stats")["parser"].take(), json_of("table"));
    assert_snapshot!("steps_json", lines(&table["steps"]));
    assert_eq!((&analysis["deferred"], &stats["deferred"]), (&json!(2), &json!(2)));
    assert_eq!(stats["steps"], table["steps"].as_array().unwrap().len());
    let defers = |state: &&Value| state["body"].to_string().contains(r#""op":"defer""#);
    let starts = table["states"].as_array().unwrap().iter().filter(defers);
    let starts =
        starts.map(|state| &table["steps"][state["step"].as_u64().unwrap() as usize]["op"]);
    assert_eq!(Vec::from_iter(starts), ["dispatch", "dispatch"]);
}

#[test]
fn every_stage_of_the_table_can_be_dumped() {
    let session = Session::new(GRAMMAR);
    for pass in ellkay_lowering::PASS_NAMES {
        session.run(&format!("dump table g.grammar --after {pass}")).expect(0, "");
    }
    assert!(session.run("dump table g.grammar --format dot").out.starts_with("digraph"));
}

#[test]
fn lookahead_that_always_tells_is_no_deferral() {
    let session = Session::new("@unbounded; s = 'a' 'b' | 'a' 'c' | 'd' t; t = 'e' | 'e';");
    let table = session.run("dump table g.grammar").expect(0, "").out;
    assert!(
        table.contains("{\"a\"} => peek test") && table.contains("{\"e\"} => defer"),
        "{table}"
    );
}

#[test]
fn trace() {
    let session = Session::new(GRAMMAR);
    assert_snapshot!(session.feed("parse g.grammar - --trace --format sexp", "a.......!"));
    let long = session.feed("parse g.grammar - --trace --quiet", format!("a{}!", ".".repeat(200)));
    assert!(long.err.contains("\".\" ...") && long.err.lines().all(|line| line.len() < 150));
}

#[test]
fn profile() {
    let input = "a.......! [a b c] b........=; [d e f g h]";
    assert_snapshot!(Session::new(GRAMMAR).feed("parse g.grammar - --profile --quiet", input));
}

#[test]
fn a_profile_says_when_nothing_is_deferred() {
    let profile = |grammar, input| {
        Session::new(grammar).feed("parse g.grammar in --profile --quiet", input).expect(0, "").err
    };
    assert_eq!(profile(LISTS, "[1]"), "profile of in: the grammar defers no decision\n");
    assert_eq!(profile(GRAMMAR, "a!"), "profile of in: 2 tokens; none of them needed a deferral\n");
}

#[test]
fn a_profile_quotes_each_ambiguity_and_names_its_winner() {
    let mut report = String::new();
    for (rules, input) in [
        ("s = '<' (a | b) '>'; a = 'x' 'y'; b = 'x' 'y';", "< x y >"),
        ("s = '<' a? b? '>'; a = 'x' 'y'; b = 'x' 'y';", "< x y >"),
        ("s = a* b; a = '\\u{1b}'; b = a a?;", "\u{1b} \u{1b}  "),
        ("s = e ('+' e)?; e = 'x' | e '+' e;", "x + x"),
        ("s = a | b; a = 'x'?; b = 'y'?;", " "),
        ("s = (@prefer 'z')? (a | b); a = 'x'+; b = 'x'+;", &"x".repeat(70)),
    ] {
        let session = Session::new(&format!("@unbounded; WS = ' '+ -> skip;\n{rules}"));
        let profile = session.feed("parse g.grammar - --profile --quiet", input).expect(0, "").err;
        report += &format!("{rules}\n{}\n", &profile[profile.find("ambiguous").expect(rules)..]);
    }
    assert_snapshot!(report);
}

#[test]
fn max_work_limits_parse_and_test() {
    let session = Session::new("@unbounded; p = 'a' p 'a' | 'a';");
    let input = "a".repeat(101);
    session.write("g.test", format!("=== accept: long\n{input}\n---\n"));
    for format in ["--quiet", "--format sexp", "--quiet --profile"] {
        session.feed(&format!("parse g.grammar in {format}"), &input).expect(0, "");
        let run = session.run(&format!("parse g.grammar in {format} --max-work 2"));
        assert_eq!(run.expect(1, "").err.matches("`p` has more readings").count(), 1);
    }
    session.run("test g.grammar --update").expect(0, "");
    let run = session.run("test g.grammar --max-work 2").expect(1, "");
    assert!(run.to_string().contains("`p` has more readings"), "{run}");
    session.run("parse g.grammar in --max-work 0").expect(2, "--max-work");
    session.run(&format!("parse g.grammar in --quiet --max-work {}", usize::MAX)).expect(0, "");
}

#[test]
fn the_mark_covers_what_it_stands_before() {
    let run = |grammar: &str| {
        let session = Session::new(grammar);
        session.write("tie.grammar", "tie = 'x' | 'x';");
        session.write("all.grammar", "@unbounded;");
        session.run("check g.grammar")
    };
    for covered in [
        "s = 'a' | 'a'; @unbounded;",
        "@unbounded; @unbounded; @unbounded s = 'a' | 'a';",
        "@unbounded { s = t | t; { t = 'a' | 'a'; } }",
        "@unbounded @import \"tie.grammar\"; s = tie;",
        "@mode(default) @import \"all.grammar\"; s = 'a' | 'a';",
        "@unbounded @mode(m) { A = 'a' -> pop; s = O (A | A); } O = '<' -> push(m);",
        "@soft(N) @unbounded { K = 'k'; s = K | N; } N = /[a-z]/;",
        "@unbounded s = _list<'a' | 'a'>; _list<x> = _one<x>* x; _one<y> = y;",
    ] {
        assert!(run(covered).expect(0, "").out.contains("deferred decision"), "{covered}");
    }
    for (uncovered, rule) in [
        ("@unbounded { s = t; } t = 'a' | 'a';", "`t`"),
        ("@unbounded @import \"tie.grammar\"; s = tie | tie;", "`s`"),
        ("@unbounded s = _plain; _plain = 'a' | 'a';", "`_plain`"),
        ("@unbounded s = _two<'a'>; t = _two<'b'>; _two<x> = x | x;", "`_two<\"b\">`"),
    ] {
        run(uncovered).expect(1, "E0301").expect(1, rule);
    }
    for (mistake, words) in [
        ("@unbounded\nA = 'a'; s = A;", "cannot apply to the token `A`"),
        ("@unbounded @states { q = 'a' -> ^A; }", "cannot apply to `@states`"),
        ("@unbounded @mode(default) s = 'a';", "`@mode` cannot apply to the rule"),
        ("@mode(default) @unbounded; s = 'a';", "cannot apply to `@unbounded;`"),
        ("@unbounded @unbounded s = 'a';", "`@unbounded` may be given only once"),
        ("{ @unbounded; s = 'a'; }", "cannot stand in a block"),
    ] {
        assert_eq!(run(mistake).expect(1, words).err.matches("error[").count(), 1, "{mistake}");
    }
}
