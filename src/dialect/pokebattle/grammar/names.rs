//! The parsers of names. A name can hold any word or mark, so where a line could be read in two
//! ways, the names that the header declares decide.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::{in_line, line_end, rest_of_line};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::spelling::{fold, starts_with_comment};
use crate::syntax::grammar::{Grammar, TokenText, node, token, token_if};

pub(super) struct Names<'t> {
    pub(super) text: TokenText<'t>,
    declared: Rc<Declared<'t>>,
}

#[derive(Default)]
struct Declared<'t> {
    names: RefCell<Vec<&'t str>>,
    /// Made at the first look-up, which comes after the header. Most battles never need one.
    folded: OnceCell<FxHashSet<String>>,
    /// For each trainer whose name contains colons: their number, and the name without spaces. The name
    /// with more colons comes first, since the longest name that fits is the one that counts.
    with_colons: RefCell<Vec<(usize, String)>>,
}

impl<'t> Names<'t> {
    pub(super) fn new(text: TokenText<'t>) -> Self {
        Self { text, declared: Rc::default() }
    }

    /// The rest of the line, as a new name.
    pub(super) fn declare_pokemon(&self) -> impl Grammar<'t, Kind> + use<'t> {
        let declared = self.declared.clone();
        self.text.filter(node(Kind::Name, rest_of_line()), move |name| {
            declared.names.borrow_mut().push(name);
            true
        })
    }

    pub(super) fn declare_trainer(&self) -> impl Grammar<'t, Kind> + use<'t> {
        let declared = self.declared.clone();
        self.text.filter(self.declare_pokemon(), move |name| {
            if name.contains(':') {
                let mut trainers = declared.with_colons.borrow_mut();
                trainers.push((name.matches(':').count(), without_spaces(name)));
                trainers.sort_by(|a, b| b.cmp(a));
            }
            true
        })
    }

    /// A name, and then `rest` to the end of the line.
    pub(super) fn name_then<R: Grammar<'t, Kind>>(&self, rest: R) -> impl Grammar<'t, Kind> + use<'t, R> {
        let rest = rest.then(line_end());
        let tokens = in_line().then(rest.clone().not().then(in_line()).repeated());
        self.name(tokens.ignore_then(in_line().rewind())).then_ignore(rest)
    }

    /// The name before a command's colon: the longest declared one, or else all up to the first colon.
    pub(super) fn trainer(&self) -> impl Grammar<'t, Kind> + use<'t> {
        let colon = token(Kind::Colon);
        let part = token_if(|kind| !matches!(kind, Kind::Colon | Kind::Newline)).repeated();
        let with_colons = |rank: usize| {
            let (counted, compared) = (self.declared.clone(), self.declared.clone());
            let parts = part.then(colon.then(part).repeated().configure(move |repeat, ()| {
                repeat.exactly(counted.with_colons.borrow().get(rank).map_or(0, |(count, _)| *count))
            }));
            self.text.filter(parts.then(colon.rewind()), move |written| {
                compared
                    .with_colons
                    .borrow()
                    .get(rank)
                    .is_some_and(|(_, name)| *name == without_spaces(written))
            })
        };
        let declared = self.declared.clone();
        let any_has_colons = empty().filter(move |()| !declared.with_colons.borrow().is_empty());
        let longest = any_has_colons.ignore_then(with_colons(0).or(with_colons(1)));
        self.name(longest.or(part.then_ignore(colon.rewind()))).boxed()
    }

    /// Accepts an undeclared name too, which `resolve` then reports, unless it cannot be meant as a name.
    fn name<T: Grammar<'t, Kind>>(&self, tokens: T) -> impl Grammar<'t, Kind> + use<'t, T> {
        let declared = self.declared.clone();
        self.text.filter(node(Kind::Name, tokens), move |name| is_plausible_name(name) || declared.has(name))
    }
}

impl Declared<'_> {
    fn has(&self, name: &str) -> bool {
        let all = || self.names.borrow().iter().map(|name| fold(name)).collect();
        self.folded.get_or_init(all).contains(&fold(name))
    }
}

/// Whether the text could be meant as a name: it has no `!`, and starts like no comment or heading.
fn is_plausible_name(name: &str) -> bool {
    let starts_with_heading = name.split_at_checked("turn".len()).is_some_and(|(word, rest)| {
        word.eq_ignore_ascii_case("turn") && rest.trim_start().starts_with(|c: char| c.is_ascii_digit())
    });
    !name.bytes().any(|byte| byte == b'!') && !starts_with_comment(name) && !starts_with_heading
}

/// The folded name without spaces. Formatting changes the spaces around a colon, so they must not count.
fn without_spaces(name: &str) -> String {
    fold(name).replace(' ', "")
}
