//! `--emit tree`.

use serde_json::json;

use crate::cli::batch::BatchFormat;
use crate::cli::console::Console;
use crate::cli::status::Failure;
use crate::document::{Document, SyntaxNode};

pub(super) fn print(
    document: &Document<'_>,
    format: BatchFormat,
    console: &mut Console,
) -> Result<(), Failure> {
    match format {
        BatchFormat::Pretty => print_outline(document.root(), console),
        BatchFormat::Json => print_json(document.root(), console),
        BatchFormat::Junit => return Err(Failure::new("`--emit tree` takes `--format pretty` or `json`")),
    }
    Ok(())
}

fn print_outline(root: SyntaxNode<'_>, console: &mut Console) {
    for (depth, node) in root.descendants_with_depth() {
        let text = if node.is_token() { format!(" {:?}", node.text()) } else { String::new() };
        console.print(format!("{}{} {:?}{text}\n", "  ".repeat(depth), node.kind(), node.span().range()));
    }
}

/// Prints as it walks, since a recursion as deep as a tree may be would need a larger stack.
fn print_json(root: SyntaxNode<'_>, console: &mut Console) {
    let (mut open_lists, mut separator) = (0, "");
    for (depth, node) in root.descendants_with_depth() {
        if depth < open_lists {
            console.print("]}".repeat(open_lists - depth));
            separator = ",";
        }
        let (kind, span) = (json!(node.kind()), node.span());
        console.print(format!(r#"{separator}{{"kind":{kind},"start":{},"end":{},"#, span.start, span.end));
        if node.is_token() {
            console.print(format!(r#""text":{}}}"#, json!(node.text())));
            (open_lists, separator) = (depth, ",");
        } else {
            console.print(r#""children":["#);
            (open_lists, separator) = (depth + 1, "");
        }
    }
    console.print("]}".repeat(open_lists) + "\n");
}
