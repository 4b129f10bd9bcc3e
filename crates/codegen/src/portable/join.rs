//! Makes one generated file of a runtime that is kept as several.

use std::collections::BTreeSet;

use crate::File;

/// Joins the first `count` files, under the name of the first.
///
/// Each opens with a preamble of `//` comments, a `package` line and lines that begin with `import`.
/// The first's preamble is kept, with the imports of all. No text of a grammar stands in a preamble.
pub fn join(mut files: Vec<File>, count: usize, import: &str) -> Vec<File> {
    let is_preamble = |line: &&str| {
        line.is_empty() || ["// ", "package ", import].iter().any(|start| line.starts_with(start))
    };
    let (mut head, mut imports, mut bodies) = (Vec::new(), BTreeSet::new(), Vec::new());
    for (index, file) in files[..count].iter().enumerate() {
        for line in file.text.lines().take_while(is_preamble).filter(|line| !line.is_empty()) {
            if line.starts_with(import) {
                imports.insert(line.trim_end_matches(';'));
            } else if index == 0 {
                head.push(line.to_owned());
            }
        }
        bodies.push(file.text.lines().skip_while(is_preamble).collect::<Vec<_>>().join("\n"));
    }
    head.push(imports.iter().map(|line| format!("{line};")).collect::<Vec<_>>().join("\n"));
    head.extend(bodies);
    files[0].text = head.join("\n\n") + "\n";
    files.drain(1..count);
    files
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn imports_are_gathered_and_later_files_are_left() {
        let file = |name: &str, text: &str| File { name: name.into(), text: text.into() };
        let files = vec![
            file("A", "// Note\n\nusing X.Y;\n\nclass A {\n\n}\n"),
            file("B", "// Note\n\nusing X;\nusing X.Y;\n\n/// Doc\nclass B {}\n"),
            file("Main", "using Z;\n"),
        ];
        let joined = "// Note\n\nusing X;\nusing X.Y;\n\nclass A {\n\n}\n\n/// Doc\nclass B {}\n";
        assert_eq!(join(files, 2, "using "), [file("A", joined), file("Main", "using Z;\n")]);
    }
}
