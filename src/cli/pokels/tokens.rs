//! Semantic tokens.

use lsp_types::{
    CompletionItemKind, Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

use super::client::Client;
use super::requests::{ParsedBuffer, Reply, check_length};
use crate::dialect::assist::Highlight;
use crate::source::Span;

/// Each highlight as a token and as a completion.
static KINDS: [(Highlight, SemanticTokenType, CompletionItemKind); 9] = [
    (Highlight::Keyword, SemanticTokenType::KEYWORD, CompletionItemKind::KEYWORD),
    (Highlight::Variable, SemanticTokenType::VARIABLE, CompletionItemKind::VARIABLE),
    (Highlight::Property, SemanticTokenType::PROPERTY, CompletionItemKind::PROPERTY),
    (Highlight::Function, SemanticTokenType::FUNCTION, CompletionItemKind::FUNCTION),
    (Highlight::Trainer, SemanticTokenType::CLASS, CompletionItemKind::CLASS),
    (Highlight::Operator, SemanticTokenType::OPERATOR, CompletionItemKind::OPERATOR),
    (Highlight::Number, SemanticTokenType::NUMBER, CompletionItemKind::VALUE),
    (Highlight::String, SemanticTokenType::STRING, CompletionItemKind::VALUE),
    (Highlight::Comment, SemanticTokenType::COMMENT, CompletionItemKind::TEXT),
];

pub(super) fn legend(client: &Client) -> SemanticTokensLegend {
    let token_types = known_types(client).map(|(_, token_type)| token_type.clone()).collect();
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

pub(super) fn completion_kind(highlight: Highlight) -> CompletionItemKind {
    KINDS.iter().find(|kind| kind.0 == highlight).expect("every highlight is listed").2
}

/// The tokens that overlap `within`. One that spans lines is cut up, as most editors need.
pub(super) fn tokens(parsed: &ParsedBuffer<'_>, within: Span) -> Reply<SemanticTokens> {
    let legend: Vec<Highlight> = known_types(parsed.client).map(|(highlight, _)| highlight).collect();
    let (lines, mut data, mut previous) = (&parsed.positions.lines, Vec::new(), Position::default());
    let mut highlights = parsed.document.assistant().highlights();
    highlights.retain(|(span, _)| within.start < span.end && span.start < within.end);
    check_length(highlights.len())?;
    for (span, highlight) in highlights {
        let Some(token_type) = legend.iter().position(|&known| known == highlight) else { continue };
        for line in (lines.line_of(span.start)..=lines.line_of(span.end)).map(|line| lines.line_span(line)) {
            let part = Span::new(span.start.max(line.start), span.end.min(line.end));
            if part.start >= part.end {
                continue;
            }
            let lsp_types::Range { start, end } = parsed.positions.range(part);
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character
                    - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: token_type as u32,
                token_modifiers_bitset: 0,
            });
            previous = start;
        }
    }
    Ok(Some(SemanticTokens { result_id: None, data }))
}

/// The legend's entries: the types that the editor knows.
fn known_types(client: &Client) -> impl Iterator<Item = (Highlight, &'static SemanticTokenType)> {
    KINDS.iter().filter(|kind| client.knows_token_type(&kind.1)).map(|kind| (kind.0, &kind.1))
}
