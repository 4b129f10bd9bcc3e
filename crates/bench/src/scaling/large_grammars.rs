//! Grammars of any size, in shapes whose code and dumps could grow with the square of it. The
//! library's tests of growth read this file too.

const NAMES: &str = "WS = \" \"+ -> skip;\nNAME = /[a-z][a-z0-9]*/;\n";

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (0..count).map(part).collect()
}

/// Above 500 alternatives the fragment has no enum.
pub fn recursive_fragment(alternatives: usize) -> String {
    let others = each(alternatives - 1, |n| format!("    | \"k{n}\" _e #n{n}\n"));
    format!("{NAMES}file = _e*;\n_e = NAME #leaf\n{others};\n")
}

/// Each rule is a choice of one fragment.
pub fn flat_rules(count: usize) -> String {
    let choices = each(count, |n| format!("    | r{n}\n"));
    let rules = each(count, |n| format!("r{n} = \"k{n}\" NAME (\",\" NAME)* \";\";\n"));
    format!("{NAMES}file = _item*;\n_item = NAME\n{choices};\n{rules}")
}

/// Each rule can begin with the keywords of all the later ones.
pub fn nested_rules(count: usize) -> String {
    let rules = each(count, |n| format!("r{n} = \"k{n}\" NAME | r{};\n", n + 1));
    format!("{NAMES}file = r0*;\n{rules}r{count} = NAME;\n")
}

/// Each begins an alternative, beside one that begins with a name.
pub fn soft_keywords(count: usize) -> String {
    let keywords = each(count, |n| format!("    K{n} = \"k{n}\";\n"));
    let others = each(count, |n| format!("    | K{n} NAME \";\"\n"));
    let rules = format!("file = statement*;\nstatement = NAME \"=\" NAME \";\"\n{others};\n");
    format!("@soft(NAME) {{\n{keywords}}}\n{NAMES}{rules}")
}

/// Each adds two tokens to a mode whose names may have any letter of Unicode.
pub fn extending_modes(count: usize) -> String {
    let modes = each(count, |n| {
        let next = (n + 1) % count;
        format!(
            "@mode(m{n}) extends default;\n\
             @mode(m{n}) {{ NEXT{n} = \"<+>\" -> push(m{next}); CLOSE{n} = \"</{n}>\" -> pop; }}\n"
        )
    });
    format!("WS = \" \"+ -> skip;\nWORD = /\\w+/;\nOPEN = \"<>\" -> push(m0);\n{modes}")
}
