use std::fmt::{self, Write};
use std::ops::Range;

use super::error::ErrorEntry;
use super::{SyntaxKind, Tokens};
use crate::source::Span;

/// A syntax tree in one flat arena, parents before their children.
///
/// Syntax errors are nodes too: one that covers stray tokens, or an empty one where something is
/// missing.
pub(crate) struct Tree<'s, K> {
    text: &'s str,
    tokens: Tokens<K>,
    nodes: Vec<Entry<K>>,
    pub(super) errors: Vec<ErrorEntry>,
    depth: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Entry<K> {
    pub(super) kind: K,
    pub(super) first_token: u32,
    pub(super) end_token: u32,
    /// Nodes in the subtree, this one included.
    pub(super) size: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'t, K> {
    tree: &'t Tree<'t, K>,
    index: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'t, K> {
    tree: &'t Tree<'t, K>,
    index: u32,
}

impl<'s, K: SyntaxKind> Tree<'s, K> {
    pub(crate) fn text(&self) -> &'s str {
        self.text
    }

    pub(crate) fn slice(&self, span: Span) -> &'s str {
        &self.text[span.range()]
    }

    pub(crate) fn tokens(&self) -> &Tokens<K> {
        &self.tokens
    }

    pub(crate) fn comments(&self) -> &[Span] {
        &self.tokens.comments
    }

    pub(crate) fn depth(&self) -> u32 {
        self.depth
    }

    pub(crate) fn root(&self) -> Node<'_, K> {
        Node { tree: self, index: 0 }
    }

    /// Every node, parents first.
    pub(crate) fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_, K>> + Clone {
        (0..self.nodes.len() as u32).map(|index| Node { tree: self, index })
    }

    pub(crate) fn token(&self, index: u32) -> Option<Token<'_, K>> {
        ((index as usize) < self.tokens.kinds.len()).then_some(Token { tree: self, index })
    }

    /// The last token that starts at or before `offset`.
    pub(crate) fn token_before(&self, offset: u32) -> Option<Token<'_, K>> {
        let count = self.tokens.spans.partition_point(|span| span.start <= offset);
        self.token((count as u32).checked_sub(1)?)
    }

    /// The token under a cursor at `offset`, or the one that ends there.
    pub(crate) fn token_at(&self, offset: u32) -> Option<Token<'_, K>> {
        self.word_at(offset, |_| true)
    }

    /// As [`Self::token_at`], among the kinds that pass the test.
    pub(crate) fn word_at(&self, offset: u32, is_word: impl Fn(K) -> bool) -> Option<Token<'_, K>> {
        let candidates = std::iter::successors(self.token_before(offset), |token| token.previous());
        candidates.take(2).find(|token| is_word(token.kind()) && token.span().touches(offset))
    }

    /// Whether what is typed at `offset` becomes part of a comment.
    pub(crate) fn is_in_comment(&self, offset: u32) -> bool {
        self.comments().iter().any(|comment| comment.start < offset && offset <= comment.end)
    }

    /// The nodes that hold `token`, from the root inwards.
    pub(crate) fn path_to<'t>(&'t self, token: Token<'t, K>) -> impl Iterator<Item = Node<'t, K>> {
        let holds = move |node: &Node<'t, K>| node.token_range().contains(&token.index);
        std::iter::successors(Some(self.root()), move |node| node.children().find(holds))
    }

    /// Takes `nodes` with children before their parents, as a parser finishes them, and reorders them in
    /// place. Also returns the first token of a deepest node.
    pub(super) fn from_postorder(text: &'s str, tokens: Tokens<K>, mut nodes: Vec<Entry<K>>) -> (Self, u32) {
        // Each ancestor waits here, with the index at which its subtree starts, until that whole subtree
        // is read. Only then can it be moved without overwriting a node that is still needed.
        let mut ancestors: Vec<(u32, Entry<K>)> = Vec::new();
        let (mut depth, mut deepest_token) = (0, 0);
        for index in (0..nodes.len() as u32).rev() {
            let entry = nodes[index as usize];
            if ancestors.len() as u32 > depth {
                (depth, deepest_token) = (ancestors.len() as u32, entry.first_token);
            }
            if entry.size > 1 {
                ancestors.push((index + 1 - entry.size, entry));
                continue;
            }
            // A node's new place is after its ancestors and the nodes that were finished before its subtree.
            nodes[index as usize + ancestors.len()] = entry;
            while let Some((_, ancestor)) = ancestors.pop_if(|(start, _)| *start == index) {
                nodes[index as usize + ancestors.len()] = ancestor;
            }
        }
        (Self { text, tokens, nodes, errors: Vec::new(), depth }, deepest_token)
    }
}

impl<'t, K: SyntaxKind> Node<'t, K> {
    pub(crate) fn kind(self) -> K {
        self.entry().kind
    }

    /// From the first token to the last. An empty node sits at the end of the token before it.
    pub(crate) fn span(self) -> Span {
        let spans = &self.tree.tokens.spans;
        let Range { start, end } = self.token_range();
        let end_offset = end.checked_sub(1).map_or(0, |last| spans[last as usize].end);
        Span::new(if start == end { end_offset } else { spans[start as usize].start }, end_offset)
    }

    pub(crate) fn text(self) -> &'t str {
        self.tree.slice(self.span())
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.index + self.entry().size;
        let mut index = self.index + 1;
        std::iter::from_fn(move || {
            let child = (index < end).then_some(Self { index, ..self })?;
            index += child.entry().size;
            Some(child)
        })
    }

    pub(crate) fn child(self, kind: K) -> Option<Self> {
        self.children().find(|child| child.kind() == kind)
    }

    /// Every node below this one, parents first.
    pub(crate) fn descendants(self) -> impl Iterator<Item = Self> + Clone {
        (self.index + 1..self.index + self.entry().size).map(move |index| Self { index, ..self })
    }

    /// Its tokens, those of its children included.
    pub(crate) fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'t, K>> + ExactSizeIterator + Clone {
        self.token_range().map(move |index| Token { tree: self.tree, index })
    }

    /// Its first token of this kind.
    pub(crate) fn token(self, kind: K) -> Option<Token<'t, K>> {
        self.tokens().find(|token| token.kind() == kind)
    }

    pub(crate) fn token_range(self) -> Range<u32> {
        self.entry().first_token..self.entry().end_token
    }

    fn entry(self) -> &'t Entry<K> {
        &self.tree.nodes[self.index as usize]
    }

    fn dump(self, level: usize, out: &mut impl Write) -> fmt::Result {
        write!(out, "{:1$}{2:?}", "", level * 2, self.kind())?;
        let mut children = self.children().peekable();
        let is_leaf = children.peek().is_none();
        for token in self.tokens() {
            while let Some(child) = children.next_if(|child| child.token_range().end <= token.index) {
                writeln!(out)?;
                child.dump(level + 1, out)?;
            }
            if is_leaf {
                write!(out, " {token:?}")?;
            } else if children.peek().is_none_or(|child| token.index < child.token_range().start) {
                write!(out, "\n{:1$}{token:?}", "", level * 2 + 2)?;
            }
        }
        children.try_for_each(|child| writeln!(out).and_then(|()| child.dump(level + 1, out)))
    }
}

impl<'t, K: SyntaxKind> Token<'t, K> {
    pub(crate) fn kind(self) -> K {
        self.tree.tokens.kinds[self.index as usize]
    }

    pub(crate) fn span(self) -> Span {
        self.tree.tokens.spans[self.index as usize]
    }

    pub(crate) fn text(self) -> &'t str {
        self.tree.slice(self.span())
    }

    /// The text from its start to the end of `last`.
    pub(crate) fn text_to(self, last: Self) -> &'t str {
        self.tree.slice(self.span().to(last.span()))
    }

    /// Whether the token before it is of this kind.
    pub(crate) fn follows(self, kind: K) -> bool {
        self.previous().is_some_and(|previous| previous.kind() == kind)
    }

    /// Whether nothing stands between it and the next token.
    pub(crate) fn touches_next(self) -> bool {
        self.next().is_some_and(|next| next.span().start == self.span().end)
    }

    /// The whole text that it is a part of.
    pub(crate) fn source(self) -> &'t str {
        self.tree.text
    }

    pub(crate) fn index(self) -> u32 {
        self.index
    }

    pub(crate) fn next(self) -> Option<Self> {
        self.tree.token(self.index + 1)
    }

    pub(crate) fn previous(self) -> Option<Self> {
        self.tree.token(self.index.checked_sub(1)?)
    }
}

impl<K: SyntaxKind> fmt::Debug for Token<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({:?})", self.kind(), self.text())
    }
}

impl<K: SyntaxKind> fmt::Debug for Tree<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().dump(0, f)
    }
}
