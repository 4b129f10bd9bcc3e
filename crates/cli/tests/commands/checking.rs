//! `check`, and what all commands share.

use serde_json::Value;

use crate::session::{LISTS, Run, Session};

const UNUSED: &str = r#"s = "a"; _spare = "b";"#;

#[test]
fn a_good_grammar_gets_one_line() {
    let run = Session::new(LISTS).run("check g.grammar").expect(0, "");
    assert_eq!((&*run.out, &*run.err), ("g.grammar: OK, 7 tokens, 1 mode, 3 rules, LL(1)\n", ""));
}

#[test]
fn statuses_tell_a_bad_subject_from_a_bad_command() {
    let session = Session::new("s = missing;");
    for line in ["check g.grammar", "generate g.grammar --out o", "dump rules g.grammar"] {
        session.run(line).expect(1, "missing");
    }
    for line in ["parse g.grammar -", "lex g.grammar -", "test g.grammar"] {
        session.run(line).expect(2, "missing");
    }
    session.run("check none.grammar").expect(2, "cannot read none.grammar");
    session.run("check g.grammar --max-k 0").expect(2, "--max-k");
    session.run("parse - -").expect(2, "standard input");
    session.feed("check -", "s = ;").expect(0, "");
    assert!(!session.path("o").exists());
}

#[test]
fn warnings_fail_only_when_denied() {
    let session = Session::new(UNUSED);
    session.run("check g.grammar").expect(0, "_spare");
    session.run("check g.grammar --deny-warnings").expect(1, "--deny-warnings");
    assert_eq!(session.feed("parse g.grammar in --quiet", "a").expect(0, "").err, "");
}

#[test]
fn twenty_diagnostics_are_shown_and_json_holds_all() {
    let session =
        Session::new(&String::from_iter((0..25).map(|n| format!("r{n} = missing{n};\n"))));
    let run = session.run("check g.grammar").expect(1, "5 more not shown");
    assert_eq!(run.err.matches("error[").count(), 20);

    let run = session.run("check g.grammar --message-format json").expect(1, "");
    let line = |text| serde_json::from_str::<Value>(text).unwrap()["labels"][0]["line"].as_u64();
    assert!(run.out.lines().map(line).eq((1..=25).map(Some)), "{run}");
}

#[test]
fn each_limit_is_refused_by_its_flag() {
    let session = Session::new(r#"A = /a{40}/; s = ((("x"* "x"))) A;"#);
    session.run("check g.grammar").expect(0, "");
    for flag in ["max-k", "max-dfa-states", "max-nesting", "max-size", "max-lookahead-work"] {
        session.run(&format!("check g.grammar --{flag} 1")).expect(1, &format!("--{flag}"));
    }
    session
        .run(&format!("check g.grammar --max-nesting {}", usize::MAX))
        .expect(2, "--max-nesting");
}

#[test]
fn colour_follows_the_flag_and_the_environment() {
    let session = Session::new(UNUSED);
    let is_coloured = |flags: &str, variables: &[&str]| {
        let mut command = session.command(&format!("check g.grammar{flags}"));
        Run::of(command.envs(variables.iter().map(|name| (name, "1")))).err.contains('\x1b')
    };
    assert!(!is_coloured("", &[]));
    assert!(is_coloured("", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured("", &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(is_coloured(" --color always", &["NO_COLOR"]));
}

#[test]
fn help_has_examples_and_completions_have_flags() {
    let session = Session::new("");
    for command in ["check", "generate", "parse", "lex", "dump", "test", "new", "completions"] {
        let help = session.run(&format!("{command} --help")).expect(0, "").out;
        assert!(help.contains(&format!("Examples:\n  ellkay {command} ")), "{help}");
    }
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(session.run(&format!("completions {shell}")).out.contains("deny-warnings"));
    }
}
