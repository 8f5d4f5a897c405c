//! A program that is run an entry at a time, on the reference engine.

use std::any::Any;

use super::Parsed;
use crate::diagnostic::Diagnostic;
use crate::dialect::pokelang::PokeLang;
use crate::dialect::pokepl::PokePl;
use crate::dialect::textpcg::TextPcg;
use crate::dialect::{Dialect, Interactive};
use crate::headroom;
use crate::options::RunOptions;
use crate::runtime::{Ending, Host, Outcome, Random, Runtime};
use crate::source::{Encoding, Span};

/// What the entries so far have left. One that fails leaves nothing.
pub(crate) trait Session {
    /// Whether `entry` has left a block open.
    fn is_open(&self, entry: &str) -> bool;

    /// What stands before the next entry in the text that [`Self::enter`] takes.
    fn earlier_text(&self) -> &str;

    /// Runs the entry that ends `text`.
    ///
    /// # Errors
    /// If the text exceeds the limit on size or on nesting, or the system's on memory.
    fn enter(&mut self, text: &str, host: Host<'_>) -> Result<Entered, Box<Diagnostic>>;

    /// The dialect's own `State`.
    fn state(&mut self) -> &mut dyn Any;
}

pub(crate) struct Entered {
    pub(crate) outcome: Outcome,
    /// What has changed and was not printed, a line each.
    pub(crate) changes: Vec<String>,
}

/// `None` for a dialect whose programs only make sense whole.
pub(crate) fn start_session(dialect: Dialect, options: RunOptions) -> Option<Box<dyn Session>> {
    fn start<L: Interactive>(language: L, options: RunOptions) -> Box<dyn Session> {
        let random = Random::new(options.seed);
        Box::new(Entries {
            language,
            options,
            earlier_text: String::new(),
            state: L::State::default(),
            random,
        })
    }
    Some(match dialect {
        Dialect::PokeLang => start(PokeLang::RELEASED, options),
        Dialect::PokeLangDraft => start(PokeLang::DRAFT, options),
        Dialect::PokePl => start(PokePl, options),
        Dialect::TextPcg => start(TextPcg, options),
        _ => return None,
    })
}

struct Entries<L: Interactive> {
    language: L,
    options: RunOptions,
    earlier_text: String,
    state: L::State,
    random: Random,
}

impl<L: Interactive> Session for Entries<L> {
    fn is_open(&self, entry: &str) -> bool {
        Parsed::new(self.language, entry, Encoding::Utf8)
            .is_ok_and(|parsed| self.language.is_open(&parsed.tree))
    }

    fn earlier_text(&self) -> &str {
        &self.earlier_text
    }

    fn enter(&mut self, text: &str, host: Host<'_>) -> Result<Entered, Box<Diagnostic>> {
        let parsed = Parsed::new(self.language, text, Encoding::Utf8)?;
        headroom::ensure(self.language.bytes_to_copy(&self.state))
            .map_err(|limit| Diagnostic::limit(limit, Span::empty_at(self.earlier_text.len() as u32)))?;
        Ok(parsed.with_stack(|| match parsed.valid_program(false) {
            Ok(program) => self.run(&program, text, host),
            Err(errors) => Entered { outcome: Outcome::invalid(errors), changes: Vec::new() },
        }))
    }

    fn state(&mut self) -> &mut dyn Any {
        &mut self.state
    }
}

impl<L: Interactive> Entries<L> {
    /// Works on copies, which replace the originals only if all goes well.
    fn run(&mut self, program: &L::Program, text: &str, host: Host<'_>) -> Entered {
        let mut state = self.state.clone();
        let mut runtime = Runtime::new(host, None, self.options.max_steps, self.options.halt_on_eof);
        runtime.random = self.random.clone();
        let start = self.earlier_text.len() as u32;
        let result = self.language.enter(program, start, &mut state, &self.options, &mut runtime);
        let random = runtime.random.clone();
        let outcome = runtime.conclude(result);
        if outcome.ending != Ending::Finished {
            return Entered { outcome, changes: Vec::new() };
        }
        let changes = self.language.changes(&self.state, &state);
        (self.state, self.random) = (state, random);
        if L::BUILDS_ON_EARLIER_TEXT {
            text.clone_into(&mut self.earlier_text);
        }
        Entered { outcome, changes }
    }
}
