//! Grammars that are large enough for the forms of tables which only such grammars get.

use std::fmt::Write;

use crate::support::{Bounds, compile, under};
use crate::unbounded::samples::Sample;

const SOFT_KEYWORDS: usize = 300;
const MODES: usize = 12;

/// It has paged rows in the machine and in threads, choices that share numbers, and modes whose
/// automata are joined. `spare` tokens that no rule reads come on top.
pub fn wide(spare: usize) -> Sample {
    let mut source = String::from("@unbounded;\nWS = \" \"+ -> skip;\n");
    (0..SOFT_KEYWORDS).for_each(|n| writeln!(source, "@soft(NAME) K{n} = \"k{n}\";").unwrap());
    source += "NAME = /\\w+/;\nCLOSE = \"}\" -> pop;\n";
    (0..spare).for_each(|n| writeln!(source, "@mode(m0) SPARE{n} = \"${n}\";").unwrap());
    let mut blocks = String::new();
    for n in 0..MODES {
        writeln!(source, "OPEN{n} = \"{{{n}:\" -> push(m{n});").unwrap();
        writeln!(source, "@mode(m{n}) extends default;\n@mode(m{n}) MARK{n} = \"#\";").unwrap();
        write!(blocks, " | OPEN{n} (statement | MARK{n})* CLOSE #block").unwrap();
    }
    source += "file = statement*;\nstatement = ";
    for n in 0..SOFT_KEYWORDS {
        // The alternative that begins with a name has choices on both sides of it.
        source += if n == SOFT_KEYWORDS / 2 { "NAME+ \"=\" NAME \";\" #assignment | " } else { "" };
        let other = (n * 7 + 100) % SOFT_KEYWORDS;
        write!(source, "K{n} NAME* (\",\" K{other} | \".\")? \";\" #s{n} | ").unwrap();
    }
    writeln!(source, "\";\" #empty{blocks};").unwrap();
    let compiled = compile(&source, |_| {}).expect(&source);
    let texts = [
        "k0 a; k299 k1 k2, k93; k31 = k32; k150 k149 = é; k149.; k32 k33 k34 k35 k36 k37 k38 k39 k40 x;",
        "{0: # k5 naïve; {11: k63 = k64; # } # } {3: ; } k255, k85;",
        "k7, k8; k200 = ; # k100 k101 , ; {4: k1 ? k2; = } } k298",
        "{0: $0 } {1: $0 k96",
    ];
    Sample { source, compiled, requests: under(&[Bounds::depth(2), Bounds::DEFAULT], 0, &texts) }
}

#[test]
fn the_wide_sample_has_what_it_is_for() {
    let Sample { compiled, requests, .. } = wide(0);
    let (table, grammar) = (&compiled.table, &compiled.grammar);
    assert!(ellkay_lowering::pack::has_pages(&table.machine.alphabet));
    assert!(table.machine.defers() && table.lexer.joint(|_| true).is_some());
    let tree = grammar.parse(&requests[0].text);
    assert!(tree.errors().is_empty());
    let nodes = tree.root().children().filter_map(|child| child.node());
    let kinds: Vec<String> = nodes.map(|node| node.kind().to_string()).collect();
    assert_eq!(kinds, ["s0", "s299", "assignment", "assignment", "s149", "s32"]);
}
