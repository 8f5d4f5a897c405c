//! Words that are typed a line at a time.

use super::PokeStack;
use super::grammar::Kind;
use crate::dialect::interactive::{Entry, Interactive, Repl, Unclosed};
use crate::dialect::pokelang::interactive::Machine;
use crate::dialect::pokelang::state::State;
use crate::options::RunOptions;
use crate::runtime::{Runtime, Stop};
use crate::syntax::Tokens;

impl Interactive for PokeStack {
    fn repl(self) -> Option<Box<dyn Repl<Self>>> {
        Some(Box::new(Machine::new(None)))
    }
}

impl Repl<PokeStack> for Machine {
    fn copy(&self) -> Box<dyn Repl<PokeStack>> {
        Box::new(self.clone())
    }

    fn examples(&self) -> &'static str {
        "6 7 *\n[ 1 2 3 ] { dup * } map\n\"Hello\\n\" { outa } fold"
    }

    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed {
        let kinds = Tokens::<Kind>::lex(line).kinds.into_iter();
        before.after_brackets(
            kinds.map(|kind| i32::from(kind == Kind::OpenBrace) - i32::from(kind == Kind::CloseBrace)),
        )
    }

    fn keeps_code(&self) -> bool {
        true
    }

    fn enter(
        &mut self,
        entry: &Entry<'_, PokeStack>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<Vec<String>, Stop> {
        self.run(entry.program, entry.shift, options, runtime)?;
        Ok(Vec::new())
    }

    fn state(&mut self) -> &mut State {
        &mut self.state
    }
}
