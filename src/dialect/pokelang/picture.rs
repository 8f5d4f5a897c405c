//! The two Pokémon on the field, the stack and the dictionary.

use super::PokeLang;
use super::kind::Kind;
use super::program::Program;
use super::sentence::{SentenceKind, Side, sentences};
use super::show::brief;
use super::state::State;
use crate::dialect::picture::{Draw, Item, Layout, Panel};
use crate::pokedex::Species;
use crate::source::Span;
use crate::syntax::Tree;

impl Draw for PokeLang {
    fn draw(
        self,
        tree: &Tree<'_, Kind>,
        program: &Program,
        state: &State,
        place: Option<Span>,
    ) -> Vec<Panel> {
        // Who is on the field depends only on the place in the text.
        let mut field = [None; 2];
        for sentence in
            sentences(tree).take_while(|it| place.is_none_or(|place| it.span.start <= place.start))
        {
            if let SentenceKind::SendOut(switch) = sentence.kind {
                field[switch.side() as usize] = switch.pokemon.species();
            }
        }
        let teams = Side::BOTH.into_iter().zip(["Player", "Foe"]).map(|(side, title)| {
            let item = |species: Species| Item {
                active: true,
                ..Item::new(species.name(), format!("No. {}", species.number()))
            };
            Panel::new(title, Layout::Team, field[side as usize].map(item).into_iter())
        });
        teams.chain(stack_and_dictionary(program, state)).collect()
    }
}

pub(super) fn stack_and_dictionary(program: &Program, state: &State) -> [Panel; 2] {
    let stack =
        state.stack.iter().enumerate().rev().map(|(height, value)| Item::new(height, brief(program, value)));
    let entries = state.entries().into_iter().map(|(key, value)| Item::new(key, brief(program, value)));
    [Panel::new("Stack", Layout::Stack, stack), Panel::new("Dictionary", Layout::Table, entries)]
}
