//! The tree is lossless, and every span lies on character boundaries.

use crate::diagnostic::Report;
use crate::differential::{Mismatch, Oracle};
use crate::document::Document;
use crate::source::Span;

pub(in crate::differential) fn examine(document: &Document<'_>) -> Result<(), Mismatch> {
    let text = document.text();
    let end = document.tokens().try_fold(0, |end, token| {
        (token.start == end && text.get(token.range()).is_some()).then_some(token.end).ok_or(end)
    });
    if end != Ok(text.len() as u32) {
        let (Ok(offset) | Err(offset)) = end;
        return Err(Mismatch::new(Oracle::Tree, "the tokens do not add up to the text")
            .showing("place", format!("byte {offset}")));
    }
    fit(text, "a node", document.node_spans())
}

pub(in crate::differential) fn examine_report(text: &str, report: &Report) -> Result<(), Mismatch> {
    report.diagnostics.iter().try_for_each(|diagnostic| {
        let related = diagnostic.message.related.iter().map(|related| related.0);
        let edits = diagnostic.fixes().iter().flat_map(crate::Fix::edits).map(|edit| edit.span);
        fit(text, diagnostic.rule(), related.chain(edits).chain([diagnostic.span()]))
    })
}

fn fit(text: &str, owner: &str, spans: impl IntoIterator<Item = Span>) -> Result<(), Mismatch> {
    spans.into_iter().find(|span| text.get(span.range()).is_none()).map_or(Ok(()), |span| {
        Err(Mismatch::new(Oracle::Tree, format!("a span of {owner} is not on character boundaries"))
            .showing("span", format!("bytes {span:?}")))
    })
}
