//! Each file in `grammars/samples` parses with the grammar that its extension names.

use std::fs;

use crate::session::{Run, Session, repository};

#[test]
fn every_sample_parses() {
    let grammars = repository().join("grammars");
    let samples = Vec::from_iter(fs::read_dir(grammars.join("samples")).unwrap());
    assert!(!samples.is_empty());
    for sample in samples.into_iter().map(|entry| entry.unwrap().path()) {
        let language = match sample.extension().unwrap().to_str().unwrap() {
            "py" => "python",
            other => other,
        };
        let grammar = grammars.join(format!("{language}.grammar"));
        Run::of(Session::new("").command("parse --quiet").args([grammar, sample])).expect(0, "");
    }
}
