use crate::dialect::Assist;
use crate::dialect::assist::Highlight;
use crate::dialect::parappa::{PaRappa, grammar};
use crate::source::Span;

/// The text without its `|`, and where that was.
fn cursor(marked: &str) -> (String, u32) {
    (marked.replace('|', ""), marked.find('|').unwrap() as u32)
}

fn hover(marked: &str) -> Option<(String, String)> {
    let (text, offset) = cursor(marked);
    let hover = PaRappa.hover(&grammar::parse(&text).unwrap(), offset)?;
    Some((text[hover.span.range()].to_owned(), hover.markdown))
}

fn completions(marked: &str) -> Vec<(String, String)> {
    let (text, offset) = cursor(marked);
    let items = PaRappa.completions(&grammar::parse(&text).unwrap(), offset).items;
    items.into_iter().map(|item| (item.text, item.detail)).collect()
}

#[test]
fn hover_reads_the_whole_cell() {
    let (cell, markdown) = hover("□○····\n·|·△").unwrap();
    assert_eq!(cell, "○····\n··");
    assert_eq!(
        markdown,
        "**Cell 2** is **6**: push 0.\n\nIt also acts when a 5 lands on it, but not when an 8 does."
    );
    assert!(hover("|□·").unwrap().1.starts_with("**Cell 1** is **1**"));
    assert_eq!(hover("□(no|te)"), None);
}

#[test]
fn hints_follow_each_cell_in_range() {
    let text = "·□··R ○···";
    let tree = grammar::parse(text).unwrap();
    let hints = |within| PaRappa.hints(&tree, within).into_iter().map(|hint| (hint.offset, hint.text));
    let expected =
        [(2, "#0=1 top+1"), (9, "#1=2 top+10"), (10, "#2=0 acc+1"), (11, "#3=16 halt"), (20, "#4=3 print")]
            .map(|(offset, text)| (offset, text.to_owned()));
    assert_eq!(hints(Span::new(0, 20)).collect::<Vec<_>>(), expected);
    assert_eq!(hints(Span::new(10, 14)).collect::<Vec<_>>(), expected[2..4]);
}

#[test]
fn completions_offer_cells_and_the_next_dot() {
    let dot = ("·".to_owned(), "then cell 1 is 3 (print the top's low byte)".to_owned());
    assert_eq!(completions("□·|·"), std::slice::from_ref(&dot));
    let at_the_end = completions("□··|");
    assert_eq!(at_the_end[4], ("□····".to_owned(), "4: read a byte into the top".to_owned()));
    assert_eq!(at_the_end[16..], [(" □".to_owned(), "16: halt".to_owned()), dot]);
    assert_eq!(completions("|○").last().unwrap().0, " ");
}

#[test]
fn highlights_tell_the_kinds_of_instruction_apart() {
    let highlights = PaRappa.highlights(&grammar::parse("R·(x)··L ").unwrap());
    let expected = [
        (0, 3, Highlight::Function),
        (6, 10, Highlight::Function),
        (10, 11, Highlight::Variable),
        (11, 12, Highlight::Keyword),
    ];
    assert_eq!(highlights, expected.map(|(start, end, highlight)| (Span::new(start, end), highlight)));
}
