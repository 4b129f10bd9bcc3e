//! What the commands after a lexer rule's `->` come to.

use ellkay_syntax::Diagnostic;
use indexmap::IndexSet;

use super::lexer::ModeId;
use crate::diagnostics;
use crate::g4::ast::{Command, Name, Rule, is_token_name};

#[derive(Clone, Copy, Debug)]
pub enum ModeAction {
    Push(ModeId),
    Pop,
    Switch(ModeId),
}

#[derive(Clone, Debug)]
pub struct Commands {
    /// What the token is reported as. Nothing with `more`.
    pub kind: Option<String>,
    /// Whether it is skipped, or sent to another channel than the parser's.
    pub is_trivia: bool,
    pub modes: Vec<ModeAction>,
}

impl ModeAction {
    pub fn target(&self) -> Option<ModeId> {
        match *self {
            ModeAction::Push(mode) | ModeAction::Switch(mode) => Some(mode),
            ModeAction::Pop => None,
        }
    }
}

impl Commands {
    pub fn plain(name: &str) -> Self {
        Commands { kind: Some(name.to_owned()), is_trivia: false, modes: Vec::new() }
    }

    pub fn piece(modes: Vec<ModeAction>) -> Self {
        Commands { kind: None, is_trivia: false, modes }
    }

    /// Of `skip`, `more` and `type`, the last one counts.
    pub fn new(rule: &Rule, modes: &IndexSet<String>, found: &mut Vec<Diagnostic>) -> Self {
        let mut commands = Commands::plain(&rule.name.text);
        let (mut is_skipped, mut channel) = (false, None);
        for Command { name, argument } in &rule.commands {
            let mode = |mode: &Name| {
                let by_number = mode.text.parse().ok().filter(|&number| number < modes.len());
                let index = modes.get_index_of(&mode.text).or(by_number).map(ModeId::new);
                index.ok_or_else(|| Box::new(diagnostics::unknown(mode.span, "mode", &mode.text)))
            };
            let mut action = Ok(None);
            // ANTLR's code generator takes `Channel` for `channel`, and so on.
            let mut command = name.text.clone();
            command.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
            match (command.as_str(), argument) {
                ("skip", None) => {
                    (commands.kind, is_skipped) = (Some(rule.name.text.clone()), true)
                }
                ("more", None) => (commands.kind, is_skipped) = (None, false),
                ("type", Some(kind)) if is_token_name(&kind.text) && kind.text != "EOF" => {
                    (commands.kind, is_skipped) = (Some(kind.text.clone()), false);
                }
                ("type", Some(kind)) => {
                    let why = "`type` takes the name of a token here";
                    found.push(diagnostics::misplaced(kind.span, why));
                }
                ("channel", Some(name)) => {
                    let is_parsers = matches!(name.text.as_str(), "0" | "DEFAULT_TOKEN_CHANNEL");
                    channel = (!is_parsers).then_some(name.span);
                }
                ("popMode", None) => action = Ok(Some(ModeAction::Pop)),
                ("pushMode", Some(name)) => action = mode(name).map(ModeAction::Push).map(Some),
                ("mode", Some(name)) => action = mode(name).map(ModeAction::Switch).map(Some),
                _ => found.push(diagnostics::unknown_command(name)),
            }
            match action {
                Ok(action) => commands.modes.extend(action),
                Err(error) => found.push(*error),
            }
        }
        if let (Some(span), None) = (channel, &commands.kind) {
            found.push(diagnostics::channel_of_piece(span));
        }
        commands.is_trivia = commands.kind.is_some() && (is_skipped || channel.is_some());
        commands
    }
}
