//! The combinators that the dialects' chumsky grammars are built from.
//!
//! A grammar reads token kinds. It returns `()`, and builds the tree by adding nodes to the [`Builder`].
//! It accepts any text: where it recovers from a mistake, it adds an error node that says what it
//! expected. So chumsky needs no error type, and trying an alternative that fails costs almost nothing.

use chumsky::input::{Checkpoint, Cursor, InputRef};
use chumsky::inspector::Inspector;
use chumsky::prelude::*;

use super::error::ErrorEntry;
use super::tree::Entry;
use super::{Expected, SyntaxKind, Tokens, Tree, stack};
use crate::limit::{Limit, MAX_TOKENS, MAX_TREE_DEPTH};
use crate::source::Span;

pub(crate) type Extra<K> = extra::Full<EmptyErr, Builder<K>, ()>;

pub(crate) trait Grammar<'t, K: SyntaxKind>: Parser<'t, &'t [K], (), Extra<K>> + Clone {}

impl<'t, K: SyntaxKind, P: Parser<'t, &'t [K], (), Extra<K>> + Clone> Grammar<'t, K> for P {}

/// A text exceeds this limit, at this place.
#[derive(Debug)]
pub(crate) struct OverLimit(pub(crate) Limit, pub(crate) Span);

/// Builds the tree. `run` is `|input| input.parse(grammar())`.
pub(crate) fn build<K: SyntaxKind>(
    text: &str,
    tokens: Tokens<K>,
    run: impl for<'t> FnOnce(GrammarInput<'t, K>) -> Builder<K>,
) -> Result<Tree<'_, K>, OverLimit> {
    if let Some(&span) = tokens.spans.get(MAX_TOKENS) {
        return Err(OverLimit(Limit::Tokens, span));
    }
    let mut builder =
        run(GrammarInput { kinds: &tokens.kinds, text: TokenText { text, spans: &tokens.spans } });
    builder.finish(K::ROOT, 0, 0..tokens.kinds.len());
    let (mut tree, deepest_token) = Tree::from_postorder(text, tokens, builder.nodes);
    tree.errors = builder.errors;
    match builder.too_deep_at.or((tree.depth() > MAX_TREE_DEPTH).then_some(deepest_token)) {
        Some(index) => {
            Err(OverLimit(Limit::Nesting, tree.token(index).map_or(tree.root().span(), super::Token::span)))
        }
        None => Ok(tree),
    }
}

/// One token of this kind.
pub(crate) fn token<'t, K: SyntaxKind>(kind: K) -> impl Grammar<'t, K> + Copy {
    token_if(move |found| found == kind)
}

/// One token that passes the test.
pub(crate) fn token_if<'t, K: SyntaxKind>(test: impl Fn(K) -> bool + Copy) -> impl Grammar<'t, K> + Copy {
    custom(move |input: &mut Input<'t, '_, K>| {
        input.next().filter(|&kind| test(kind)).map(drop).ok_or_else(EmptyErr::default)
    })
}

/// Wraps what `content` reads in a node.
pub(crate) fn node<'t, K: SyntaxKind, O>(
    kind: K,
    content: impl Parser<'t, &'t [K], O, Extra<K>> + Clone,
) -> impl Grammar<'t, K> {
    custom(move |input| {
        let start = Start::of(input);
        input.check(&content)?;
        start.finish(kind, input);
        Ok(())
    })
}

/// `content`, or else an empty error node. It always matches.
pub(crate) fn expect<'t, K: SyntaxKind>(
    expected: &'static Expected,
    content: impl Grammar<'t, K>,
) -> impl Grammar<'t, K> {
    content.or(error(expected, empty()))
}

/// Recovers from a mistake: wraps the tokens that `skipped` reads in an error node.
pub(crate) fn error<'t, K: SyntaxKind, O>(
    expected: &'static Expected,
    skipped: impl Parser<'t, &'t [K], O, Extra<K>> + Clone,
) -> impl Grammar<'t, K> {
    custom(move |input| {
        let start = Start::of(input);
        input.check(&skipped)?;
        let tokens = start.token as u32..*input.cursor().inner() as u32;
        let builder: &mut Builder<K> = input.state();
        builder.errors.push(ErrorEntry { expected, tokens, nodes_before: builder.nodes.len() as u32 });
        start.finish(K::ERROR, input);
        Ok(())
    })
}

/// `operand (operator operand)*`, nested to the left in nodes of `kind`. A lone operand gets none.
///
/// `precedence` judges an operator by its first token: a higher one binds tighter, and 0 means that
/// no operator starts there.
pub(crate) fn chain<'t, K: SyntaxKind>(
    kind: K,
    operand: impl Grammar<'t, K>,
    operator: impl Grammar<'t, K>,
    precedence: impl Fn(K) -> u8 + Copy,
) -> impl Grammar<'t, K> {
    let chain = Chain { kind, operand, operator, precedence };
    custom(move |input| chain.tighter_than(0, input))
}

#[derive(Clone)]
struct Chain<K, A, B, P> {
    kind: K,
    operand: A,
    operator: B,
    precedence: P,
}

impl<'t, K: SyntaxKind, A: Grammar<'t, K>, B: Grammar<'t, K>, P: Fn(K) -> u8> Chain<K, A, B, P> {
    fn tighter_than(&self, outer: u8, input: &mut Input<'t, '_, K>) -> Result<(), EmptyErr> {
        let start = Start::of(input);
        input.check(&self.operand)?;
        while let Some(level) = input.peek().map(&self.precedence).filter(|&level| level > outer) {
            input.check(&self.operator)?;
            self.tighter_than(level, input)?;
            start.finish(self.kind, input);
        }
        Ok(())
    }
}

/// Goes around every recursive use of a grammar. It grows the stack and enforces the nesting limit.
pub(crate) fn nested<'t, K: SyntaxKind>(content: impl Grammar<'t, K>) -> impl Grammar<'t, K> {
    custom(move |input: &mut Input<'t, '_, K>| {
        let depth = input.state().depth + 1;
        if depth > MAX_TREE_DEPTH {
            let here = Start::of(input).token as u32;
            input.state().too_deep_at.get_or_insert(here);
        }
        if input.state().too_deep_at.is_some() {
            // The tree will be discarded, so skip the rest of the text to end the parse quickly.
            input.next().ok_or_else(EmptyErr::default)?;
            return input.check(any().repeated());
        }
        input.state().depth = depth;
        let result = stack::descend(depth, || input.check(&content));
        input.state().depth = depth - 1;
        result
    })
}

/// The tokens of one text, as [`build`] hands them to a dialect's grammar.
pub(crate) struct GrammarInput<'t, K> {
    kinds: &'t [K],
    text: TokenText<'t>,
}

/// The text of the tokens, for a grammar that needs more than their kinds.
#[derive(Clone, Copy)]
pub(crate) struct TokenText<'t> {
    text: &'t str,
    spans: &'t [Span],
}

impl<'t> TokenText<'t> {
    /// `content`, if it reads at least one token and the text that it reads passes the test.
    pub(crate) fn filter<K: SyntaxKind, O>(
        self,
        content: impl Parser<'t, &'t [K], O, Extra<K>> + Clone,
        test: impl Fn(&'t str) -> bool + Clone,
    ) -> impl Grammar<'t, K> {
        custom(move |input: &mut Input<'t, '_, K>| {
            let start = *input.cursor().inner();
            input.check(&content)?;
            let spans = &self.spans[start..*input.cursor().inner()];
            match spans.first().zip(spans.last()) {
                Some((first, last)) if test(&self.text[first.to(*last).range()]) => Ok(()),
                _ => Err(EmptyErr::default()),
            }
        })
    }
}

impl<'t, K: SyntaxKind> GrammarInput<'t, K> {
    pub(crate) fn text(&self) -> TokenText<'t> {
        self.text
    }

    pub(crate) fn parse(self, grammar: impl Grammar<'t, K>) -> Builder<K> {
        let nodes = Vec::with_capacity(self.kinds.len() * 2 / 3);
        let mut builder = Builder { nodes, errors: Vec::new(), depth: 0, too_deep_at: None };
        let result = grammar.then_ignore(end()).check_with_state(self.kinds, &mut builder);
        // In a release build, a rejected text still gives a lossless tree: the root holds all its tokens.
        debug_assert!(result.has_output() || builder.too_deep_at.is_some(), "a grammar accepts any text");
        builder
    }
}

/// The nodes finished so far, children before their parents. Backtracking drops the newest.
pub(crate) struct Builder<K> {
    nodes: Vec<Entry<K>>,
    errors: Vec<ErrorEntry>,
    depth: u32,
    too_deep_at: Option<u32>,
}

impl<K> Builder<K> {
    #[inline]
    fn finish(&mut self, kind: K, first_node: usize, tokens: std::ops::Range<usize>) {
        let size = (self.nodes.len() - first_node + 1) as u32;
        self.nodes.push(Entry { kind, first_token: tokens.start as u32, end_token: tokens.end as u32, size });
    }
}

impl<'t, K: SyntaxKind> Inspector<'t, &'t [K]> for Builder<K> {
    type Checkpoint = usize;

    #[inline]
    fn on_token(&mut self, _: &K) {}

    #[inline]
    fn on_save(&self, _: &Cursor<'t, '_, &'t [K]>) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn on_rewind(&mut self, checkpoint: &Checkpoint<'t, '_, &'t [K], usize>) {
        let kept = *checkpoint.inspector();
        if kept < self.nodes.len() {
            self.nodes.truncate(kept);
            while self.errors.pop_if(|error| error.nodes_before as usize >= kept).is_some() {}
        }
    }
}

type Input<'t, 'p, K> = InputRef<'t, 'p, &'t [K], Extra<K>>;

/// Where a node began.
#[derive(Clone, Copy)]
struct Start {
    token: usize,
    node: usize,
}

impl Start {
    #[inline]
    fn of<K: SyntaxKind>(input: &mut Input<'_, '_, K>) -> Self {
        Self { token: *input.cursor().inner(), node: input.state().nodes.len() }
    }

    #[inline]
    fn finish<K: SyntaxKind>(self, kind: K, input: &mut Input<'_, '_, K>) {
        let end = *input.cursor().inner();
        input.state().finish(kind, self.node, self.token..end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(logos::Logos, Clone, Copy, Debug, PartialEq, Eq)]
    #[logos(skip r"[ \n]+")]
    enum Kind {
        #[regex("[0-9]+")]
        Digits,
        #[token("+")]
        Plus,
        #[token("(")]
        Open,
        #[token(")")]
        Close,
        #[regex("#[a-z]*")]
        Comment,
        Unknown,
        Root,
        Number,
        Sum,
        Group,
        Error,
    }

    impl SyntaxKind for Kind {
        const ROOT: Self = Self::Root;
        const UNKNOWN: Self = Self::Unknown;
        const COMMENT: Option<Self> = Some(Self::Comment);
        const ERROR: Self = Self::Error;
    }

    fn sums<'t>() -> impl Grammar<'t, Kind> {
        let sum = recursive(|sum| {
            let close = expect(&Expected::Text(&[")"]), token(Kind::Close));
            let group = node(Kind::Group, token(Kind::Open).then(nested(sum).or_not()).then(close));
            let operand = node(Kind::Number, token(Kind::Digits)).or(group);
            chain(Kind::Sum, operand, token(Kind::Plus), |kind| u8::from(kind == Kind::Plus))
        });
        sum.or(error(&Expected::Thing("a number"), any())).repeated()
    }

    fn parse(text: &str) -> Result<Tree<'_, Kind>, OverLimit> {
        build(text, Tokens::lex(text), |input| input.parse(sums()))
    }

    #[test]
    fn chains_nest_to_the_left_and_mistakes_become_nodes() {
        let tree = parse("1 + 2 + 3 é + (4").unwrap();
        insta::assert_snapshot!(format!("{tree:?}"));
        let messages: Vec<String> = tree.errors().map(|error| error.message().text).collect();
        let last = "expected `)`, but the text ends";
        assert_eq!(messages, ["expected a number, but found `é`", "expected a number, but found `+`", last]);
    }

    #[test]
    fn the_pieces_add_up_to_the_text() {
        let text = " 1 #one\n+é#two";
        let tree = parse(text).unwrap();
        let pieces: Vec<&str> =
            tree.tokens().pieces(text.len() as u32).map(|(_, span)| tree.slice(span)).collect();
        assert_eq!(pieces, [" ", "1", " ", "#one", "\n", "+", "é", "#two"]);
    }

    #[test]
    fn nesting_and_chains_share_one_limit() {
        let limit = MAX_TREE_DEPTH as usize;
        assert_eq!(parse(&"(".repeat(limit - 1)).unwrap().depth(), MAX_TREE_DEPTH);
        assert!(parse(&"(".repeat(100 * limit)).is_err());
        assert!(parse(&("1+".repeat(limit - 1) + "1")).is_ok());
        assert!(parse(&("1+".repeat(limit) + "1")).is_err());
    }
}
