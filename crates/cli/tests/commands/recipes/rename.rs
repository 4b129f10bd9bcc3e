use std::error::Error;

use ellkay::{Grammar, Query};

const PATTERN: &str = r#"
(call
  function: (attribute member: (name) @method)
  (arguments . (COMMENT)* . argument: (_) @first . ["," (COMMENT)]+ . argument: (_) @second)
  (#eq? @method "check"))"#;

/// Turns `x.check(a, b)` into `x.expect(b, a)`.
pub fn rewrite(grammar: &Grammar, source: &str) -> Result<String, Box<dyn Error>> {
    let tree = grammar.parse(source);
    if let Some(error) = tree.errors().first() {
        return Err(error.to_string().into());
    }
    let query = Query::new(grammar, PATTERN)?;
    let (mut text, mut copied, mut has_nested) = (String::new(), 0, false);
    for found in query.matches(tree.root()) {
        let found = found?;
        let [method, first, second] = found.captures() else { continue };
        let [method, first, second] = [method, first, second].map(|it| it.element());
        // A call that overlaps the last one waits for the next round.
        if method.span().start < copied {
            has_nested = true;
            continue;
        }
        for (old, new) in
            [(method, "expect".into()), (first, second.text()), (second, first.text())]
        {
            text += &source[copied..old.span().start];
            text += &new;
            copied = old.span().end;
        }
    }
    text += &source[copied..];
    if has_nested { rewrite(grammar, &text) } else { Ok(text) }
}
