//! A script that is typed a call at a time.

use super::TextPcg;
use super::interpret::{inspect, interpret};
use super::kind::Kind;
use super::lex::lex;
use super::output::{main_text, print_text};
use super::state::State;
use crate::dialect::interactive::{Entry, EntryKind, Interactive, Repl, Unclosed};
use crate::options::RunOptions;
use crate::runtime::{At, Runtime, Stop};
use crate::source::Span;

const CALLER_GONE: &str = "The caller has been destroyed, so no more calls run.";

impl Interactive for TextPcg {
    fn repl(self) -> Option<Box<dyn Repl<Self>>> {
        Some(Box::new(State::default()))
    }
}

impl Repl<TextPcg> for State {
    fn copy(&self) -> Box<dyn Repl<TextPcg>> {
        Box::new(self.clone())
    }

    fn examples(&self) -> &'static str {
        "(set 0 6)\n(* (get 0) 7)\nplayer.name"
    }

    fn unclosed_after(&self, mut open: Unclosed, line: &str) -> Unclosed {
        let line: String = open.quote.take().into_iter().chain(line.chars()).collect();
        let tokens = lex(&line);
        for (kind, span) in tokens.kinds.iter().zip(&tokens.spans) {
            match kind {
                Kind::LeftParen => open.blocks += 1,
                Kind::RightParen => open.blocks = open.blocks.saturating_sub(1),
                Kind::Semicolon => open.blocks = 0,
                // The rest of the line is inside the string.
                Kind::UnclosedString => return Unclosed { quote: line[span.range()].chars().next(), ..open },
                _ => {}
            }
        }
        open
    }

    fn around_expression(&self, entry: &str) -> Option<[&'static str; 2]> {
        match lex(entry).kinds[..] {
            [Kind::Name] => Some(["(get ", "\n)"]),
            [literal] if literal.is_atom() => Some(["(if true ", "\n)"]),
            _ => None,
        }
    }

    /// Prints each value, then what `main_text` has gained, or all of it if it was replaced.
    fn enter(
        &mut self,
        entry: &Entry<'_, TextPcg>,
        options: &RunOptions,
        runtime: &mut Runtime<'_>,
    ) -> Result<Vec<String>, Stop> {
        let is_file = entry.kind == EntryKind::File;
        let options = &RunOptions { values: options.values || !is_file, ..options.clone() };
        if entry.kind == EntryKind::Expression {
            return inspect(entry.program, self, options, runtime).map(|()| Vec::new());
        }
        if self.is_caller_gone() {
            return Ok(vec![CALLER_GONE.to_owned()]);
        }
        let before = main_text(self);
        interpret(entry.program, self, options, runtime)?;
        if runtime.has_errors() && !is_file {
            return Ok(Vec::new());
        }
        let after = main_text(self);
        let (before, after) = (before.as_str(), after.as_str());
        let new = match after.get(before.len()..) {
            // Text that grew in place needs no comparing, which keeps a long session linear.
            Some(gained) if after.as_ptr() == before.as_ptr() || after.starts_with(&*before) => gained,
            _ => &after,
        };
        print_text(new, options.markup, runtime).and_then(|()| runtime.start_line()).at(Span::default())?;
        Ok(self.is_caller_gone().then(|| CALLER_GONE.to_owned()).into_iter().collect())
    }

    fn state(&mut self) -> &mut State {
        self
    }
}
