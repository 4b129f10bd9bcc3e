//! Input from pipes and output into them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::session::{LISTS, Session};

fn piped(session: &Session, line: &str) -> Child {
    let mut command = session.command(line);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn events_come_before_the_input_ends() {
    let session = Session::new(LISTS);
    for flag in ["", " --encoding latin1"] {
        let mut child = piped(&session, &format!("parse g.grammar - --format events{flag}"));
        child.stdin.as_mut().unwrap().write_all("[1, 2, ".repeat(200).as_bytes()).unwrap();
        let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), "enter list");
        assert_eq!(child.wait_with_output().unwrap().status.code(), Some(1));
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let session = Session::new(LISTS);
    session.write("in", format!("[{}1]", "1,".repeat(20_000)));
    let formats =
        ["tree", "sexp", "events", "json"].map(|f| format!("parse g.grammar in --format {f}"));
    for line in formats.iter().map(String::as_str).chain(["lex g.grammar in"]) {
        let mut child = piped(&session, line);
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

#[test]
fn a_file_is_read_again_for_a_place_far_back() {
    let session = Session::new(LISTS);
    let input = format!("\n [{}1", format!("'{}',\n", "x".repeat(5000)).repeat(1000));
    session.feed("parse g.grammar in -q", &input).expect(1, "in:1002:2").expect(1, "opened here");
    session.feed("parse g.grammar - -q", &input).expect(1, "<stdin>:1002:2").expect(1, "byte 2");
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "pipes 5 GiB; run it with --release"]
fn five_gibibytes_take_under_twenty_megabytes() {
    let session = Session::new(include_str!("../../../../grammars/json.grammar"));
    let mut child = piped(&session, "parse g.grammar - --quiet");
    let record =
        r#"{"id": 1234567, "text": "Grüße, \"world\"", "at": [-65.613616999, 43.420273]},"#;
    let block = format!("{record}\n").repeat(1000);
    let blocks = (5_usize << 30).div_ceil(block.len());

    let pipe = child.stdin.as_mut().unwrap();
    pipe.write_all(b"[").unwrap();
    (0..blocks).for_each(|_| pipe.write_all(block.as_bytes()).unwrap());
    pipe.write_all(b"[1").unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let kibibytes: usize = peak.trim().trim_end_matches(" kB").parse().unwrap();
    println!("peak resident memory: {kibibytes} KiB");
    assert!(kibibytes * 1024 < 20_000_000);

    let error = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert!(error.contains("`[` is not closed") && error.contains("opened here"), "{error}");
    assert!(error.contains(&format!("<stdin>:{}:3", blocks * 1000 + 1)), "{error}");
}
