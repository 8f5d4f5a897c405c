use super::cells::cells;
use super::kind::Kind;
use super::program::Program;
use crate::syntax::Tree;

pub(super) fn resolve(tree: &Tree<'_, Kind>) -> Program {
    let most = tree.tokens().kinds.len() + 1;
    let mut tape = (Vec::with_capacity(most), Vec::with_capacity(most));
    tape.extend(cells(tree).map(|cell| (cell.instruction(), cell.span)));
    Program { instructions: tape.0, spans: tape.1 }
}
