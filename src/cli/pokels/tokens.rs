//! Semantic tokens.

use lsp_types::{
    CompletionItemKind, Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
};

use super::requests::{Reply, View, too_large};
use crate::dialect::assist::Highlight;
use crate::headroom;
use crate::source::Span;

/// Each highlight as a token and as a completion. A token's type is its index here.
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

pub(super) fn legend() -> SemanticTokensLegend {
    let token_types = KINDS.iter().map(|kind| kind.1.clone()).collect();
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

pub(super) fn completion_kind(highlight: Highlight) -> CompletionItemKind {
    KINDS[index_of(highlight)].2
}

/// The tokens that overlap `within`. One that spans lines is cut up, as most editors need.
pub(super) fn tokens(view: &View<'_>, within: Span) -> Reply<SemanticTokens> {
    /// In the list and as JSON, which both grow by doubling.
    const BYTES_A_TOKEN: usize = 72;
    let (lines, mut data, mut previous) = (&view.positions.lines, Vec::new(), Position::default());
    let mut highlights = view.document.assistant().highlights().map_err(too_large)?;
    highlights.retain(|(span, _)| within.start < span.end && span.start < within.end);
    headroom::ensure(highlights.len() * BYTES_A_TOKEN).map_err(too_large)?;
    for (span, highlight) in highlights {
        for line in (lines.line_of(span.start)..=lines.line_of(span.end)).map(|line| lines.line_span(line)) {
            let part = Span::new(span.start.max(line.start), span.end.min(line.end));
            if part.start >= part.end {
                continue;
            }
            let lsp_types::Range { start, end } = view.positions.range(part);
            data.push(SemanticToken {
                delta_line: start.line - previous.line,
                delta_start: start.character
                    - if start.line == previous.line { previous.character } else { 0 },
                length: end.character - start.character,
                token_type: index_of(highlight) as u32,
                token_modifiers_bitset: 0,
            });
            previous = start;
        }
    }
    Ok(Some(SemanticTokens { result_id: None, data }))
}

fn index_of(highlight: Highlight) -> usize {
    KINDS.iter().position(|kind| kind.0 == highlight).expect("every highlight is listed")
}
