//! The public syntax tree: the dialect's, with white space, comments and wrapping as tokens too.

use std::fmt;
use std::iter::Peekable;

use super::Document;
use crate::source::Span;
use crate::source::wrapping::Unwrapped;
use crate::syntax::{Piece, SyntaxKind, Tree};

impl Document<'_> {
    /// The node that holds the whole text. An invalid program has a tree too.
    ///
    /// A lint of your own is a walk over it. This one finds the strings that shout:
    ///
    /// ```
    /// use pokekit::{Dialect, Document};
    ///
    /// let text = "(say \"Hello\"); // polite\n(if true (say \"GO AWAY\") 0);\n";
    /// let document = Document::parse(text, Dialect::TextPcg)?;
    ///
    /// let mut findings = Vec::new();
    /// for string in document.root().descendants().filter(|node| node.kind() == "String") {
    ///     if !string.text().contains(char::is_lowercase) {
    ///         let call = string.ancestors().find(|node| node.kind() == "Call").ok_or("no call")?;
    ///         findings.push((string.span().range(), call.text()));
    ///     }
    /// }
    /// assert_eq!(findings, [(39..48, "(say \"GO AWAY\")")]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn root(&self) -> SyntaxNode<'_> {
        let tree = self.tree.get_or_init(|| self.parsed().file_tree(self.code()));
        SyntaxNode { tree, text: self.text(), index: 0 }
    }

    /// The token that holds the byte at `offset`, unless that is beyond the text.
    pub fn node_at(&self, offset: usize) -> Option<SyntaxNode<'_>> {
        let root = self.root();
        let before = root.tree.entries.partition_point(|entry| entry.span.range().start <= offset);
        (offset < root.text.len()).then(|| root.at(before as u32 - 1))
    }

    /// The tokens, comments, white space and wrapping, which add up to the text.
    pub fn tokens(&self) -> impl Iterator<Item = Span> {
        self.root().descendants().filter(|node| node.is_token()).map(SyntaxNode::span)
    }

    /// The span of every node that is not a token, parents first.
    pub(crate) fn node_spans(&self) -> Vec<Span> {
        self.root().descendants().filter(|node| !node.is_token()).map(SyntaxNode::span).collect()
    }
}

/// A node or a token of a [`Document`]. The texts of a node's children add up to its own.
#[derive(Clone, Copy)]
pub struct SyntaxNode<'d> {
    tree: &'d FileTree,
    text: &'d str,
    index: u32,
}

impl<'d> SyntaxNode<'d> {
    /// What it is, such as `Call` or `String`. `Whitespace`, `Comment` and `Wrapping` are the same
    /// in all dialects. The other names follow the grammar, and may change with it.
    pub fn kind(self) -> &'d str {
        &self.tree.kinds[usize::from(self.entry().kind)]
    }

    /// Its place in the document's text. It is empty where a node marks something missing.
    pub fn span(self) -> Span {
        self.entry().span
    }

    /// Its text as written.
    pub fn text(self) -> &'d str {
        &self.text[self.span().range()]
    }

    /// Whether it is a piece of text, which has no children.
    pub fn is_token(self) -> bool {
        self.entry().is_token
    }

    /// The node that holds it, unless it is the root.
    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| self.at(self.entry().parent))
    }

    /// Itself, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |node| node.parent())
    }

    /// The nodes and tokens directly in it, in order.
    pub fn children(self) -> impl Iterator<Item = Self> {
        let child_at = move |index: u32| (index < self.entry().end).then(|| self.at(index));
        std::iter::successors(child_at(self.index + 1), move |child| child_at(child.entry().end))
    }

    /// Itself and everything in it, in the order of the text and parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index..self.entry().end).map(move |index| self.at(index))
    }

    /// As [`Self::descendants`], each with the number of levels that it is below this node.
    pub(crate) fn descendants_with_depth(self) -> impl Iterator<Item = (usize, Self)> {
        let mut ancestors: Vec<Self> = Vec::new();
        self.descendants().map(move |node| {
            while ancestors.pop_if(|ancestor| Some(*ancestor) != node.parent()).is_some() {}
            ancestors.push(node);
            (ancestors.len() - 1, node)
        })
    }

    fn at(self, index: u32) -> Self {
        Self { index, ..self }
    }

    fn entry(self) -> &'d Entry {
        &self.tree.entries[self.index as usize]
    }
}

/// Whether both are the same node of the same document.
impl PartialEq for SyntaxNode<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.entry(), other.entry())
    }
}

impl Eq for SyntaxNode<'_> {}

impl fmt::Debug for SyntaxNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}@{:?}", self.kind(), self.span())
    }
}

pub(super) struct FileTree {
    /// Parents before their children.
    entries: Vec<Entry>,
    kinds: Vec<String>,
}

struct Entry {
    span: Span,
    parent: u32,
    /// The index after its last descendant.
    end: u32,
    kind: u16,
    is_token: bool,
}

impl FileTree {
    pub(super) fn new<K: SyntaxKind>(tree: &Tree<'_, K>, code: &Unwrapped<'_>) -> Self {
        let mut builder = Builder {
            code,
            pieces: tree.tokens().pieces(tree.text().len() as u32).peekable(),
            entries: Vec::with_capacity(2 * tree.tokens().kinds.len()),
            kinds: Vec::new(),
            parent: 0,
            tokens_added: 0,
            offset: 0,
        };
        builder.add(Kind::Dialect(tree.root().kind()), false, 0);
        // For each open node: the children that are yet to be added, and the end of its tokens.
        let mut open = vec![(tree.root().children(), u32::MAX)];
        while let Some((children, end_token)) = open.last_mut() {
            if let Some(child) = children.next() {
                let tokens = child.token_range();
                builder.add_tokens_until(tokens.start);
                if !tokens.is_empty() {
                    builder.add_gap_until(child.span().start);
                }
                builder.open(child.kind());
                open.push((child.children(), tokens.end));
            } else {
                builder.add_tokens_until(*end_token);
                open.pop();
                if open.is_empty() {
                    builder.add_wrapping_until(code.file().len() as u32);
                }
                builder.close();
            }
        }
        Self { entries: builder.entries, kinds: builder.kinds.into_iter().map(Kind::name).collect() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind<K> {
    Dialect(K),
    Whitespace,
    Comment,
    Wrapping,
}

impl<K: SyntaxKind> Kind<K> {
    fn name(self) -> String {
        match self {
            Self::Dialect(kind) => format!("{kind:?}"),
            Self::Whitespace => "Whitespace".to_owned(),
            Self::Comment => "Comment".to_owned(),
            Self::Wrapping => "Wrapping".to_owned(),
        }
    }
}

struct Builder<'c, K, Pieces: Iterator> {
    code: &'c Unwrapped<'c>,
    pieces: Peekable<Pieces>,
    entries: Vec<Entry>,
    kinds: Vec<Kind<K>>,
    parent: u32,
    /// Counts the grammar's tokens only.
    tokens_added: u32,
    /// How much of the file the entries cover.
    offset: u32,
}

impl<K: SyntaxKind, Pieces: Iterator<Item = (Piece<K>, Span)>> Builder<'_, K, Pieces> {
    fn open(&mut self, kind: K) {
        self.add(Kind::Dialect(kind), false, self.offset);
        self.parent = self.entries.len() as u32 - 1;
    }

    fn close(&mut self) {
        let end = self.entries.len() as u32;
        let entry = &mut self.entries[self.parent as usize];
        (entry.end, entry.span.end, self.parent) = (end, self.offset, entry.parent);
    }

    fn add_tokens_until(&mut self, count: u32) {
        while self.tokens_added < count
            && let Some((piece, span)) = self.pieces.next()
        {
            self.add_piece(piece, span);
        }
    }

    /// Adds what stands before the token at `start`, so that a node begins with its first token.
    fn add_gap_until(&mut self, start: u32) {
        while let Some((piece, span)) = self.pieces.next_if(|(_, span)| span.start < start) {
            self.add_piece(piece, span);
        }
        self.add_wrapping_until(self.code.start_in_file(start));
    }

    /// Wrapping parts white space, but stays inside a token, which is thus never split.
    fn add_piece(&mut self, piece: Piece<K>, span: Span) {
        let code = self.code;
        match piece {
            Piece::Space => code.fragments_in_file(span).for_each(|it| self.add_token(Kind::Whitespace, it)),
            Piece::Comment => self.add_token(Kind::Comment, code.in_file(span)),
            Piece::Token(kind) => {
                self.add_token(Kind::Dialect(kind), code.in_file(span));
                self.tokens_added += 1;
            }
        }
    }

    fn add_token(&mut self, kind: Kind<K>, span: Span) {
        self.add_wrapping_until(span.start);
        self.add(kind, true, span.end);
    }

    fn add_wrapping_until(&mut self, end: u32) {
        if self.offset < end {
            self.add(Kind::Wrapping, true, end);
        }
    }

    fn add(&mut self, kind: Kind<K>, is_token: bool, end: u32) {
        let known = self.kinds.iter().position(|&known| known == kind);
        let kind = known.unwrap_or_else(|| {
            self.kinds.push(kind);
            self.kinds.len() - 1
        });
        let span = Span::new(std::mem::replace(&mut self.offset, end), end);
        let end = self.entries.len() as u32 + 1;
        self.entries.push(Entry { span, parent: self.parent, end, kind: kind as u16, is_token });
    }
}
