//! A program that is typed a statement at a time.

use super::PokePl;
use super::grammar::parse;
use super::interpret::{evaluate, interpret};
use super::kind::Kind;
use super::lex::lex;
use super::names::Variable;
use super::state::{Slot, State};
use crate::dialect::interactive::{Entry, EntryKind, Interactive, Repl, Unclosed};
use crate::options::RunOptions;
use crate::runtime::{At, Runtime, Stop};
use crate::source::Span;

impl Interactive for PokePl {
    fn repl(self) -> Option<Box<dyn Repl<Self>>> {
        Some(Box::new(State::default()))
    }
}

impl Repl<PokePl> for State {
    fn copy(&self) -> Box<dyn Repl<PokePl>> {
        Box::new(self.clone())
    }

    fn examples(&self) -> &'static str {
        "WILD MEW APPEARED\nLEVEL MEW 6\nMEW BY 7"
    }

    fn unclosed_after(&self, before: Unclosed, line: &str) -> Unclosed {
        let Ok(tree) = parse(line) else { return Unclosed::default() };
        let bracket = tree.root().children().next().map(|statement| match statement.kind() {
            Kind::Block => 1,
            _ => -i32::from(tree.tokens().kinds.first() == Some(&Kind::Okay)),
        });
        before.after_brackets(bracket.into_iter())
    }

    fn declarations(&self) -> String {
        let declared = Variable::all().filter(|&variable| !matches!(self[variable], Slot::Undeclared));
        declared.map(|variable| format!("WILD {variable} APPEARED\n")).collect::<Vec<_>>().concat()
    }

    fn around_expression(&self, entry: &str) -> Option<[&'static str; 2]> {
        let is_condition = lex(entry).kinds.iter().any(|kind| kind.starts_comparison());
        Some(if is_condition { ["IS ", "?\nOKAY"] } else { ["NAME MEW LIKE ", ""] })
    }

    fn enter(
        &mut self,
        entry: &Entry<'_, PokePl>,
        _: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<Vec<String>, Stop> {
        if entry.kind == EntryKind::Expression {
            let value = evaluate(entry.program, self, runtime)?;
            runtime.print(format_args!("{value}\n")).at(Span::default())?;
            return Ok(Vec::new());
        }
        // Changes are shown only on a terminal, since comparing long strings takes time.
        let before = runtime.is_interactive().then(|| self.clone());
        interpret(entry.program, self, runtime)?;
        let Some(before) = before else { return Ok(Vec::new()) };
        let changed = Variable::all().filter(|&it| before[it].describe() != self[it].describe());
        Ok(changed.map(|variable| format!("{variable}: {}", self[variable].show())).collect())
    }

    fn state(&mut self) -> &mut State {
        self
    }
}
