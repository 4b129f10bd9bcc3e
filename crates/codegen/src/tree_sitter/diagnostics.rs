//! What the export cannot express. Each code has an entry in `docs/diagnostics/targets.md`.

use ellkay_analysis::grammar::{
    Condition, Grammar, Layout, ModeId, NodeKindId, Rule, RuleId, Token, TokenId,
};
use ellkay_syntax::{Code, Diagnostic, Span};

use super::conflicts::MOST_ITEMS;
use super::regex::{DEEPEST, LONGEST};
use super::rules::MOST_PRODUCTIONS;

fn at(code: Code, message: String, span: Option<Span>, label: &str) -> Diagnostic {
    let diagnostic = Diagnostic::new(code, message);
    span.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.label(span, label))
}

fn external(code: Code, what: &str, token: &Token) -> Diagnostic {
    let message = format!("tree-sitter cannot express {what} of `{}`", token.name);
    at(code, message, token.span, "exported as an external token")
        .help("match it in an external scanner, `src/scanner.c`; the parser needs one to link")
}

pub fn large_pattern(token: &Token) -> Diagnostic {
    let message = format!("the pattern of `{}` is too large for tree-sitter", token.name);
    at(Code("E0501"), message, token.span, "as a regex")
        .note(format!("a regex may have {DEEPEST} levels and {LONGEST} bytes"))
        .help("split the token, or exclude fewer and shorter strings with `!`")
}

pub fn large_rule(rule: &Rule) -> Diagnostic {
    let message = format!("`{}` has too many combinations for tree-sitter", rule.name);
    at(Code("E0502"), message, Some(rule.span), "in this rule")
        .note(format!(
            "it multiplies out the choices of a sequence, here to over {MOST_PRODUCTIONS}"
        ))
        .help("move some of the optional parts into a fragment that cannot be empty")
}

pub fn many_layers(rule: &Rule) -> Diagnostic {
    let message = format!("`{}` has too many combinations for tree-sitter", rule.name);
    at(Code("E0502"), message, Some(rule.span), "in this rule")
        .note(format!(
            "its operators need a rule for each level, with over {MOST_PRODUCTIONS} alternatives in all"
        ))
        .help("join levels with `@same`, or put the operators of one level in a group")
}

pub fn large_grammar(grammar: &Grammar) -> Diagnostic {
    let span = grammar.entries.first().map(|&rule| grammar.rules[rule].span);
    at(Code("E0503"), "the grammar has too many states for tree-sitter".into(), span, "from here")
        .note(format!("its LR(1) automaton has more than {MOST_ITEMS} items"))
        .help("move rows of optional parts into fragments that cannot be empty")
}

pub fn mode(grammar: &Grammar, id: ModeId) -> Diagnostic {
    let mode = &grammar.modes[id];
    let message = format!("tree-sitter cannot express the mode `{}`", mode.name);
    at(Code("W0501"), message, mode.span, "its tokens are exported without it")
        .note("tree-sitter tries the tokens that the rules allow at each place, and all trivia")
        .help("check that no trivia of one mode can match in another")
}

pub fn layout(grammar: &Grammar, layout: Layout) -> Diagnostic {
    let [newline, indent, dedent] =
        [layout.newline, layout.indent, layout.dedent].map(|id| &grammar.tokens[id]);
    let names = format!("`{}`, `{}` and `{}`", newline.name, indent.name, dedent.name);
    let message = format!("tree-sitter cannot express the `@layout` of {names}");
    at(Code("W0502"), message, indent.span, "exported as external tokens")
        .help("match them in an external scanner, `src/scanner.c`; the parser needs one to link")
}

pub fn fence(token: &Token) -> Diagnostic {
    external(Code("W0503"), "the fence, `until(…)`,", token)
}

pub fn states(token: &Token) -> Diagnostic {
    external(Code("W0504"), "the `@states`", token).help("or write the token as a pattern")
}

pub fn nested_trivia(token: &Token) -> Diagnostic {
    external(Code("W0505"), "the nesting", token)
        .note("the token stands for everything up to the end of the mode that it enters")
}

/// `action` is the condition without `not_`, and `side` is "follows" or "precedes".
pub fn condition(token: &Token, action: &str, side: &str) -> Diagnostic {
    let message =
        format!("tree-sitter cannot express the `{action}` or `not_{action}` of `{}`", token.name);
    at(Code("W0506"), message, token.span, "exported without its condition")
        .note(format!("the token will match whatever {side} it"))
        .help("if that splits valid input wrongly, match it in an external scanner")
}

pub fn non_associative(rule: &Rule, span: Span) -> Diagnostic {
    let message = format!("tree-sitter cannot express the `@nonassoc` in `{}`", rule.name);
    at(Code("W0507"), message, Some(span), "exported as left-associative")
        .note("a chain of these operators will be accepted")
        .help("a query can mark such a chain as an error")
}

pub fn preference(rule: &Rule, span: Span) -> Diagnostic {
    let message = format!("tree-sitter cannot express this `@prefer` in `{}`", rule.name);
    at(Code("W0508"), message, Some(span), "exported as a dynamic precedence")
        .note("tree-sitter follows the other choices too, so it may accept more or build another tree")
        .help("`(@prefer x)?`, `*` and `+` are exact at the end of an alternative")
}

pub fn moved_preference(rule: &Rule, call: Span) -> Diagnostic {
    let message =
        format!("tree-sitter cannot express the `@prefer` in `{}` at this use", rule.name);
    at(Code("W0508"), message, Some(call), "exported as optional, with no preference")
        .note("the rule may be empty, so tree-sitter may give its tokens to what follows")
        .help("make the use the last part of its alternative")
}

pub fn ending(token: &Token) -> Diagnostic {
    let message =
        format!("tree-sitter cannot express the ending in the `@soft` of `{}`", token.name);
    at(Code("W0509"), message, token.span, "exported as a plain soft keyword")
        .note("tree-sitter follows both readings, and takes the keyword if both get through")
        .help("check that no input fits both")
}

pub fn misjudged(grammar: &Grammar, rule: RuleId, token: TokenId) -> Diagnostic {
    let (rule, token) = (&grammar.rules[rule], &grammar.tokens[token].name);
    let message =
        format!("tree-sitter will decide by precedence in `{}`, before `{token}`", rule.name);
    at(Code("W0510"), message, Some(rule.span), "another reading competes with this rule")
        .note("Ellkay looks further ahead there, so tree-sitter may reject valid input")
        .help("rewrite the rules so that this token alone decides")
}

pub fn test(condition: &Condition, rule: &Rule, span: Span) -> Diagnostic {
    let message = format!("tree-sitter cannot express `{}` in `{}`", condition.text, rule.name);
    at(Code("W0514"), message, Some(span), "left out of the export, here and wherever it stands")
        .note("tree-sitter will accept more, and may choose another reading where the test decides")
        .help("if that matters, put an empty external token in its place")
}

pub fn more(token: &Token) -> Diagnostic {
    let message = format!("tree-sitter cannot express the `more` of `{}`", token.name);
    at(Code("W0515"), message, token.span, "left out of the export")
        .help("match its text as part of the token that finishes it, in an external scanner")
}

pub fn finisher(token: &Token) -> Diagnostic {
    external(Code("W0515"), "the `more` that begins the text", token)
        .note("the token stands for all of that text too")
}

pub fn alias(token: &Token) -> Diagnostic {
    let message = format!("tree-sitter cannot express the `as` of `{}`", token.name);
    let at = |label| at(Code("W0516"), message, token.span, label);
    match token.trivia {
        true => at("exported under its own name").help("name both kinds in queries"),
        false => at("tried wherever the other kind may stand, in any mode")
            .help("check that it cannot take text from the tokens of other modes"),
    }
}

pub fn rescan(token: &Token) -> Diagnostic {
    let message = format!("tree-sitter cannot express the `instead_of` of `{}`", token.name);
    at(Code("W0517"), message, token.span, "exported as an ordinary token")
        .note("tree-sitter tries it wherever the rules allow it, and takes the longest match")
        .help("check that no place allows both it and a token of its set")
}

pub fn bytes(token: &Token) -> Diagnostic {
    let message = format!("tree-sitter cannot express the bytes, `(?-u:…)`, of `{}`", token.name);
    at(Code("W0518"), message, token.span, "exported as a pattern of characters")
        .note("a class keeps its ASCII bytes, and takes other characters only if it holds all their bytes")
        .help("if input in a legacy encoding matters, match the token in an external scanner")
}

pub fn empty_node(grammar: &Grammar, rule: RuleId, kind: NodeKindId) -> Diagnostic {
    let message =
        format!("tree-sitter cannot express an empty `{}` node", grammar.node_kinds[kind].name);
    at(Code("W0511"), message, Some(grammar.rules[rule].span), "its uses are exported as optional")
        .note("the same input is accepted, and the tree lacks the node where it would be empty")
        .help("make the node optional in queries")
}

pub fn entry(grammar: &Grammar, rule: RuleId) -> Diagnostic {
    let rule = &grammar.rules[rule];
    let message = format!("tree-sitter cannot express the second entry point `{}`", rule.name);
    at(Code("W0512"), message, Some(rule.span), "left out of the export")
        .note("tree-sitter starts at the first rule, which does not lead here")
        .help("export a grammar whose first rule uses this one")
}

pub fn ties(grammar: &Grammar, first: RuleId, others: &[RuleId]) -> Diagnostic {
    let first = &grammar.rules[first];
    let more = match others.len() {
        0 => String::new(),
        1 => " and 1 more rule".to_owned(),
        count => format!(" and {count} more rules"),
    };
    let message =
        format!("tree-sitter cannot express which reading wins in `{}`{more}", first.name);
    let names =
        Vec::from_iter(others.iter().map(|&rule| format!("`{}`", grammar.rules[rule].name)));
    let also = (!names.is_empty()).then(|| format!("the same holds for {}", names.join(", ")));
    let diagnostic = at(Code("W0513"), message, Some(first.span), "exported with conflicts");
    also.into_iter()
        .fold(diagnostic, Diagnostic::note)
        .note("where an input has several readings, tree-sitter may build another tree")
        .note("it follows about six readings at once, and may reject input that needs more")
        .help("`ellkay parse --profile` shows whether an input has several")
}
