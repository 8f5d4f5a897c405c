//! The foe's name, and a Pokémon from its sending out to its replacement, as symbols.

use crate::diagnostic::{Edit, Fix};
use crate::dialect::assist::Symbol;
use crate::dialect::pokelang::dex::Move;
use crate::dialect::pokelang::edition::Edition;
use crate::dialect::pokelang::grammar::parse;
use crate::dialect::pokelang::kind::Kind;
use crate::dialect::pokelang::lex::Lexemes;
use crate::dialect::pokelang::sentence::{Name, SentenceKind, Side, sentences};
use crate::pokedex::Species;
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn symbol(tree: &Tree<'_, Kind>, offset: u32) -> Option<Symbol> {
    let asked = mentions(tree).find(|mention| mention.name.span.touches(offset))?;
    let is_same = |other: &Mention<'_>| {
        other.role == asked.role && (other.role == Role::Trainer || other.name.key() == asked.name.key())
    };
    let mentions: Vec<Span> = mentions(tree).filter(is_same).map(|mention| mention.name.span).collect();
    Some(Symbol { span: asked.name.span, definition: *mentions.first()?, mentions })
}

pub(super) fn rename(
    tree: &Tree<'_, Kind>,
    edition: Edition,
    symbol: &Symbol,
    name: &str,
) -> Result<Vec<Edit>, String> {
    let is_trainer =
        mentions(tree).any(|mention| mention.name.span == symbol.span && mention.role == Role::Trainer);
    let spelt = if is_trainer {
        let sentence = format!("Foe {name}");
        let kinds: Vec<Kind> = Lexemes::new(&sentence).skip(1).map(|lexeme| lexeme.kind).collect();
        if kinds.is_empty() || kinds.iter().any(|&kind| kind != Kind::Name) {
            return Err(format!("`{name}` cannot be a trainer's name"));
        }
        name.trim().to_owned()
    } else {
        edition
            .spell_species(Species::named(name).ok_or_else(|| format!("there is no Pokémon called {name}"))?)
    };
    let edits: Vec<Edit> = symbol.mentions.iter().map(|&span| Edit::new(span, &spelt)).collect();
    let renamed = Fix::safe_edits("rename", edits.clone()).apply(tree.text());
    let keeps_words = parse(&renamed, edition).is_ok_and(|after| {
        tackled(tree).into_iter().zip(tackled(&after)).all(|(old, new)| old.is_none() || old == new)
    });
    if keeps_words {
        Ok(edits)
    } else {
        Err(format!("with {spelt} there, a TACKLE would push another number"))
    }
}

/// The target of each TACKLE.
fn tackled(tree: &Tree<'_, Kind>) -> Vec<Option<Species>> {
    let targets = sentences(tree).filter_map(|sentence| match sentence.kind {
        SentenceKind::Attack(attack) if attack.used() == Some(Move::Tackle) => Some(attack.target),
        _ => None,
    });
    targets.collect()
}

struct Mention<'t> {
    name: Name<'t>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Trainer,
    /// With the number of Pokémon that the side has sent out.
    Pokemon(Side, u32),
}

fn mentions<'t>(tree: &'t Tree<'t, Kind>) -> impl Iterator<Item = Mention<'t>> {
    let mut sent_out = [0; 2];
    sentences(tree).flat_map(move |sentence| {
        let (trainer, pokemon) = match sentence.kind {
            SentenceKind::SendOut(switch) | SentenceKind::Recall(switch) => {
                sent_out[switch.side() as usize] +=
                    u32::from(matches!(sentence.kind, SentenceKind::SendOut(_)));
                (switch.trainer, Some((switch.pokemon, switch.side())))
            }
            SentenceKind::Attack(attack) => (None, Some((attack.user, attack.side))),
            _ => (None, None),
        };
        let pokemon =
            pokemon.map(|(name, side)| Mention { name, role: Role::Pokemon(side, sent_out[side as usize]) });
        trainer.map(|name| Mention { name, role: Role::Trainer }).into_iter().chain(pokemon)
    })
}
