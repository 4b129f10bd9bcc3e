//! A file to semantic tokens. They cover strings and comments too, so no syntax file is needed.

use ellkay_syntax::lexer::{self, Kind, Lexeme};
use lsp_types::{
    SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens, SemanticTokensLegend, Uri,
};

use super::index::{Index, Namespace, Role};
use super::workspace::Workspace;
use crate::protocol::semantic_tokens::TokenWriter;

const TYPES: [Type; 13] = [
    Type::COMMENT,
    Type::STRING,
    Type::REGEXP,
    Type::NUMBER,
    Type::KEYWORD,
    Type::OPERATOR,
    Type::ENUM_MEMBER,
    Type::FUNCTION,
    Type::NAMESPACE,
    Type::STRUCT,
    Type::VARIABLE,
    Type::PARAMETER,
    Type::PROPERTY,
];

/// The bits of the modifiers, in the legend's order.
const DECLARATION: u32 = 1;
const DOCUMENTATION: u32 = 2;

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers =
        vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DOCUMENTATION];
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers }
}

pub fn semantic_tokens(workspace: &Workspace, uri: &Uri) -> Option<SemanticTokens> {
    let (project, file) = workspace.find(uri)?;
    let (text, mut writer) = (project.sources.text(file), TokenWriter::new(project.lines(file)));
    for lexeme in lexer::lex(file, text, &mut Vec::new()) {
        let Some((class, modifiers)) = classify(lexeme, text, project.index()) else { continue };
        let token_type = TYPES.iter().position(|known| *known == class)? as u32;
        writer.push(lexeme.span.start..lexeme.span.end, token_type, modifiers);
    }
    Some(writer.finish())
}

fn classify(lexeme: Lexeme, text: &str, index: &Index) -> Option<(Type, u32)> {
    let text = lexeme.text(text);
    let class = match lexeme.kind {
        Kind::LineComment if text.starts_with("///") && !text.starts_with("////") => {
            return Some((Type::COMMENT, DOCUMENTATION));
        }
        Kind::LineComment | Kind::BlockComment => Type::COMMENT,
        Kind::String | Kind::Char => Type::STRING,
        Kind::Regex => Type::REGEXP,
        Kind::Number => Type::NUMBER,
        Kind::Name | Kind::Defined => match index
            .at(lexeme.span)
            .filter(|o| o.name.span == lexeme.span)
        {
            Some(name) => {
                let class = match name.namespace {
                    Namespace::Global if name.name.is_token() => Type::ENUM_MEMBER,
                    Namespace::Global => Type::FUNCTION,
                    Namespace::Mode => Type::NAMESPACE,
                    Namespace::Node => Type::STRUCT,
                    Namespace::Action | Namespace::Class => Type::KEYWORD,
                    Namespace::State(_) => Type::VARIABLE,
                    Namespace::Parameter(_) => Type::PARAMETER,
                    Namespace::Label(_) => Type::PROPERTY,
                };
                return Some((class, if name.role == Role::Declaration { DECLARATION } else { 0 }));
            }
            None if matches!(text, "extends" | "before" | "_") => Type::KEYWORD,
            None => return None,
        },
        kind if kind.is_directive() => Type::KEYWORD,
        Kind::Equals | Kind::Bar | Kind::Arrow | Kind::PeekArrow | Kind::Bang | Kind::Caret => {
            Type::OPERATOR
        }
        Kind::Question | Kind::Star | Kind::Plus | Kind::Dot | Kind::DotDot => Type::OPERATOR,
        _ => return None,
    };
    Some((class, 0))
}
