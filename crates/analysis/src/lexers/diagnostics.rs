//! One constructor for each diagnostic about tokens, states and modes. See
//! `docs/diagnostics/lexers.md`.

use super::context::Contexts;
use crate::Limits;
use crate::grammar::{Grammar, Mode, ModeId, RuleId, Token, TokenId, TokenOrigin};
use ellkay_automata::encode::{EncodeError, MAX_CONDITIONS, MAX_PACKED_CELLS};
use ellkay_automata::states::{Matcher, NamedStateId, StatesBlock, TransitionId};
use ellkay_automata::{Defeat, Limit, Overflow};
use ellkay_syntax::{Code, Diagnostic, Span, json_string};
use indexmap::IndexSet;

type Block = StatesBlock<Span>;

/// The most names in one list, and the most characters of a text, that a message shows.
const MAX_NAMES: usize = 6;
const MAX_TEXT: usize = 60;

pub(super) fn empty_token(token: &Token) -> Diagnostic {
    let message = format!("token `{}` can match the empty string", token.name);
    label(Diagnostic::new(Code("E0201"), message), token.span, "every part of it is optional")
        .note("a token takes at least one character, or the lexer would never move on")
        .help(format!(
            "require a character, with `+` in place of `*`, and write `{}?` where a rule can do without",
            token.name
        ))
}

pub(super) fn empty_acceptor(block: &Block, token: &Token) -> Diagnostic {
    let start = &block.states[Block::START];
    Diagnostic::new(Code("E0201"), format!("token `{}` can match the empty string", token.name))
        .label(start.place, format!("`{}` accepts it before anything is consumed", start.name))
        .note("a token takes at least one character, or the lexer would never move on")
        .help("accept in a state that only a `->` leads to")
}

pub(super) fn impossible_token(token: &Token) -> Diagnostic {
    let message = format!("token `{}` can match nothing at all", token.name);
    label(Diagnostic::new(Code("E0202"), message), token.span, "no text is this token")
        .note("it needs a character from an empty set, has conditions that exclude each other, or is accepted only in states that no input reaches")
        .help("correct the token, or remove it")
}

pub(super) fn never_wins(
    grammar: &Grammar,
    token: &Token,
    defeats: &[(ModeId, &Defeat)],
) -> Diagnostic {
    let name = &token.name;
    let winner = |defeat: &Defeat| &grammar.tokens[TokenId::from_raw(defeat.winner)];
    let rivals: IndexSet<&str> = defeats.iter().map(|(_, it)| winner(it).name.as_str()).collect();
    let message =
        format!("token `{name}` can never win: it always loses to {}", list(rivals, "or"));
    let mut diagnostic = label(Diagnostic::new(Code("E0203"), message), token.span, "never wins");
    let mut shown = IndexSet::new();
    for &(mode, defeat) in defeats {
        if shown.len() == MAX_NAMES || !shown.insert(defeat.winner) {
            continue;
        }
        let (rival, text) = (winner(defeat), quote(&defeat.text));
        let place = match grammar.modes.len() {
            1 => String::new(),
            _ => format!("in mode `{}`, ", grammar.modes[mode].name),
        };
        let note = match defeat.is_longer {
            true => format!("{place}`{}` matches {text} and the character after it", rival.name),
            false => format!("{place}`{}` matches {text} too, and comes first", rival.name),
        };
        diagnostic = label(diagnostic, rival.span, format!("wins on {text}")).note(note);
    }
    let rival = winner(defeats[0].1);
    let help = if defeats[0].1.is_longer {
        format!("widen the condition on `{name}`, or remove the token")
    } else if rival.origin == TokenOrigin::Literal {
        format!("literals that only rules mention come first: write `{name}` there instead")
    } else {
        format!("declare `{name}` before `{}`, give it a mode of its own, or remove it", rival.name)
    };
    diagnostic.help(help)
}

pub(super) fn ends_in_character(token: &Token, text: &str) -> Diagnostic {
    splits_character(token, "end", &format!("as in {}", quote(text)))
        .help("let it take the whole character: repeat the class of bytes with `+`, or offer a character beside it, as in `. | /(?-u:.)/`")
}

pub(super) fn begins_in_character(token: &Token, text: &str) -> Diagnostic {
    splits_character(token, "begin", &format!("as in {}", quote(text)))
        .note("no token matches at that character, so the lexer tries each of its bytes")
        .help("begin the token with something other than the bytes `\\x80` to `\\xBF`, or let some token match the whole character")
}

pub(super) fn label_in_character(token: &Token) -> Diagnostic {
    splits_character(token, "end", "its closer ends in the label, which may be part of a character")
        .help("put characters beside the label in place of bytes, or end the closer with a literal")
}

fn splits_character(token: &Token, verb: &str, how: &str) -> Diagnostic {
    let message = format!("token `{}` can {verb} inside a character", token.name);
    label(Diagnostic::new(Code("E0210"), message), token.span, how).note(
        "`(?-u:…)` matches single bytes, but a token must not split a character of valid UTF-8",
    )
}

pub(super) fn ranges_overlap(
    block: &Block,
    first: TransitionId,
    second: TransitionId,
    shared: char,
) -> Diagnostic {
    let state = &block.states[first.state].name;
    let shared = quote(&shared.to_string());
    Diagnostic::new(Code("E0204"), format!("two ranges of state `{state}` overlap"))
        .label(block[second].place, format!("this matches {shared}"))
        .label(block[first].place, "and so does this")
        .note("ranges rank alike, so nothing says which transition to take")
        .help("narrow one of them; a single character may lie in a range, and beats it")
}

pub(super) fn not_prefix_free(
    block: &Block,
    shorter: TransitionId,
    longer: TransitionId,
) -> Diagnostic {
    let state = &block.states[shorter.state].name;
    let (prefix, whole) = (matcher(block, shorter), matcher(block, longer));
    let relation = if prefix == whole { "repeats" } else { "begins with" };
    Diagnostic::new(Code("E0205"), format!("the literals of state `{state}` are not prefix-free"))
        .label(block[longer].place, format!("{whole} {relation} {prefix}"))
        .label(block[shorter].place, "the prefix")
        .note("both match the same input, so nothing says which transition to take")
        .help(format!("let {prefix} lead to a state of its own, and match the rest there"))
}

pub(super) fn two_defaults(block: &Block, first: TransitionId, second: TransitionId) -> Diagnostic {
    let state = &block.states[first.state].name;
    Diagnostic::new(Code("E0206"), format!("state `{state}` has two defaults"))
        .label(block[second].place, "the second `_`")
        .label(block[first].place, "the first")
        .note("the definitions of one state add up")
        .help("remove one of them")
}

pub(super) fn endless_loop(block: &Block, cycle: &[TransitionId], text: &str) -> Diagnostic {
    let name = |id: &TransitionId| block.states[id.state].name.as_str();
    let message = format!("`->>` loops through {}", list(cycle.iter().map(name), "and"));
    let mut diagnostic = Diagnostic::new(Code("E0207"), message);
    for (id, next) in cycle.iter().zip(cycle.iter().cycle().skip(1)).take(MAX_NAMES) {
        diagnostic = diagnostic.label(block[*id].place, format!("goes to `{}`", name(next)));
    }
    let when = match text {
        "" => "at the end of input".to_owned(),
        _ => format!("before {}", quote(text)),
    };
    diagnostic
        .note(format!("{when} nothing is consumed, so the lexer would go round for ever"))
        .help("make one of these a `->`, or remove it")
}

pub(super) fn long_lookahead(block: &Block, state: NamedStateId, token: &Token) -> Diagnostic {
    let state = &block.states[state];
    let message = format!("state `{}` looks too far ahead to accept `{}`", state.name, token.name);
    Diagnostic::new(Code("E0208"), message)
        .label(state.place, "a `->>` leads from here to an acceptor")
        .note("a token can depend on one following character, and can tell only ASCII ones apart")
        .help("consume the text with `->`, or accept in this state itself")
}

/// Where a rule names a token.
pub(super) struct Mention {
    pub rule: RuleId,
    pub token: TokenId,
    pub span: Span,
}

/// An error if the rule cannot do without the token, and otherwise a warning.
pub(super) fn wrong_mode(
    grammar: &Grammar,
    mention: Mention,
    active: &[ModeId],
    homes: &[ModeId],
    is_needed: bool,
) -> Diagnostic {
    let (rule, token) = (&grammar.rules[mention.rule].name, &grammar.tokens[mention.token]);
    let modes = |ids: &[ModeId], word| list(ids.iter().map(|&id| &*grammar.modes[id].name), word);
    let name = &token.name;
    let diagnostic = if is_needed {
        let message = format!("rule `{rule}` needs `{name}` where none of its modes can be active");
        Diagnostic::new(Code("E0209"), message)
    } else {
        let message = format!("rule `{rule}` names `{name}` where none of its modes can be active");
        Diagnostic::new(Code("W0203"), message)
    };
    let here = format!("the lexer is in mode {} here", modes(active, "or"));
    let first = &grammar.modes[active[0]].name;
    let declaration = token.span.filter(|&span| span != mention.span);
    label(diagnostic.label(mention.span, here), declaration, "declared here")
        .note(format!("`{name}` can win only in {}", modes(homes, "and")))
        .help(format!(
            "let `{name}` live in `{first}` too, or change the mode with a token before it"
        ))
}

pub(super) fn unreachable_mode(mode: &Mode) -> Diagnostic {
    let name = &mode.name;
    let diagnostic = Diagnostic::new(Code("W0201"), format!("mode `{name}` is unreachable"));
    label(diagnostic, mode.span, "never active")
        .note("no token that can win in a reachable mode enters it")
        .help(format!("give a token `-> push({name})` or `-> switch({name})`, or remove the mode"))
}

pub(super) fn unreachable_state(block: &Block, state: NamedStateId) -> Diagnostic {
    let (state, start) = (&block.states[state], &block.states[Block::START].name);
    Diagnostic::new(Code("W0202"), format!("state `{}` is unreachable", state.name))
        .label(state.place, "never entered")
        .note(format!("the block starts in its first state, `{start}`"))
        .help("add a transition to it, or remove it")
}

pub(super) fn overflow(
    grammar: &Grammar,
    mode: &Mode,
    overflow: &Overflow,
    limits: &Limits,
) -> Diagnostic {
    let culprits = overflow.culprits.iter().map(|&id| &grammar.tokens[TokenId::from_raw(id)]);
    let names = list(culprits.clone().map(|token| token.name.as_str()), "and");
    let (mode, states, size) = (&mode.name, limits.max_dfa_states, limits.max_size);
    let diagnostic = match overflow.limit {
        Limit::States => Diagnostic::new(
            Code("E0410"),
            format!("mode `{mode}` needs more than {states} DFA states, mostly for {names}"),
        )
        .note("a DFA needs a state for every situation it must tell apart: `[ab]*a[ab]{20}` has to remember 21 characters, and each copy of a Unicode class takes hundreds of states")
        .help("simplify the pattern, or raise the limit with `--max-dfa-states`"),
        Limit::Work => Diagnostic::new(
            Code("E0411"),
            format!(
                "mode `{mode}` takes more work than a limit of {states} DFA states allows, mostly for {names}"
            ),
        )
        .note("very many parts of the pattern can match the same text, as in `a{1,20000}a{1,20000}`, and each state has to follow them all")
        .help("simplify the pattern, or raise the limit with `--max-dfa-states`"),
        Limit::Size => Diagnostic::new(
            Code("E0412"),
            format!("the patterns of mode `{mode}` pass the size limit of {size}, mostly for {names}"),
        )
        .note("fragments and counted repeats are written out in full, and classes are spelled in UTF-8")
        .help("lower the counts, use `*` or `+`, or raise the limit with `--max-size`"),
    };
    culprits.take(MAX_NAMES).fold(diagnostic, |it, token| label(it, token.span, "too large"))
}

pub(super) fn too_many_in_all(mode: &Mode, limit: usize) -> Diagnostic {
    let message = format!("mode `{}` brings the lexer past {limit} DFA states in all", mode.name);
    label(Diagnostic::new(Code("E0416"), message), mode.span, "the limit was passed here")
        .note("each mode has a DFA of its own, unless another has exactly the same tokens, and one more for each combination of `follows` and `after` that can hold")
        .help("keep large tokens to fewer modes, or raise the limit with `--max-dfa-states`")
}

pub(super) fn too_many_automata(grammar: &Grammar, limit: usize) -> Diagnostic {
    let message = format!("the conditions on tokens need more than {limit} extra DFAs");
    let is_culprit = |token: &&Token| token.looks_behind() || !token.instead_of.is_empty();
    too_much_context(message, grammar.tokens.iter().filter(is_culprit))
        .note("a mode has a DFA for each combination of `follows` and `after` that can hold, and each token with `instead_of` has its own")
}

pub(super) fn too_many_contexts(
    grammar: &Grammar,
    contexts: &Contexts,
    limit: usize,
) -> Diagnostic {
    let message = format!(
        "the conditions on tokens tell {} contexts apart, which makes more than {limit} in all modes",
        contexts.count()
    );
    too_much_context(message, grammar.tokens.iter().filter(|token| token.looks_behind()))
        .note("a table gives the DFA for each mode, each class of last token and each class of last character")
}

fn too_much_context<'a>(message: String, culprits: impl Iterator<Item = &'a Token>) -> Diagnostic {
    let diagnostic = Diagnostic::new(Code("E0417"), message)
        .help("give fewer tokens a condition, or give them the same one; this limit is fixed");
    culprits.take(MAX_NAMES).fold(diagnostic, |it, token| label(it, token.span, "has a condition"))
}

pub(super) fn block_too_large(block: &Block, limits: &Limits) -> Diagnostic {
    let start = &block.states[Block::START];
    let message = format!(
        "the `@states` block that starts with `{}` passes the size limit of {}",
        start.name, limits.max_size
    );
    Diagnostic::new(Code("E0413"), message)
        .label(start.place, "too large")
        .note("each state is tried on every range of characters that the block tells apart")
        .help("split the block, or raise the limit with `--max-size`")
}

/// A mode's DFA does not fit the runtime's tables.
pub fn unencodable(mode: &Mode, error: EncodeError) -> Diagnostic {
    let name = &mode.name;
    let diagnostic = match error {
        EncodeError::PackedCells => Diagnostic::new(
            Code("E0414"),
            format!("mode `{name}` needs more than {MAX_PACKED_CELLS} cells as a `packed` table"),
        )
        .note("a cell has 23 bits for the offset of a state")
        .help("choose another encoding with `--lexer`, such as `comb`"),
        EncodeError::Conditions => Diagnostic::new(
            Code("E0415"),
            format!("mode `{name}` brings the lexer past {MAX_CONDITIONS} different conditions"),
        )
        .note("each combination of tokens with `before` or `not_before` that match one text is a condition")
        .help("give fewer overlapping tokens a condition; this limit is fixed"),
    };
    label(diagnostic, mode.span, "too large")
}

fn label(diagnostic: Diagnostic, span: Option<Span>, message: impl Into<String>) -> Diagnostic {
    match span {
        Some(span) => diagnostic.label(span, message),
        None => diagnostic,
    }
}

fn matcher(block: &Block, id: TransitionId) -> String {
    match &block[id].matcher {
        Matcher::Literal(text) => quote(text),
        Matcher::Range(low, high) => format!("{low:?}..{high:?}"),
        Matcher::Default => "`_`".to_owned(),
    }
}

fn quote(text: &str) -> String {
    match text.char_indices().nth(MAX_TEXT) {
        Some((cut, _)) => format!("{}…", json_string(&text[..cut])),
        None => json_string(text),
    }
}

/// "`a`, `b` and `c`", cut short if it is long.
fn list<'a>(names: impl IntoIterator<Item = &'a str>, conjunction: &str) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| format!("`{name}`")).collect();
    if names.len() > MAX_NAMES {
        let more = names.split_off(MAX_NAMES - 1).len();
        names.push(format!("{more} more"));
    }
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => names.concat(),
    }
}
