//! What differs between the two editions: the moves' words, Mew's number, and spelling.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::dex::Move;
use super::word::Word;
use crate::pokedex::Species;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edition {
    /// The language of the original interpreter.
    Released,
    /// The language of the authors' first description.
    Draft,
}

const MEW: u16 = 151;

/// What writing a battle looks up for each of its lines.
struct Tables {
    moves_by_word: FxHashMap<Word, Vec<Move>>,
    move_names: Vec<String>,
    first_generation_names: Vec<String>,
}

impl Tables {
    fn new(edition: Edition) -> Self {
        let mut moves_by_word: FxHashMap<Word, Vec<Move>> = FxHashMap::default();
        for (word, used) in Move::ALL.iter().filter_map(|&used| Some((edition.word(used)?, used))) {
            moves_by_word.entry(word).or_default().push(used);
        }
        let first_generation = Species::all().take(MEW.into());
        Self {
            moves_by_word,
            move_names: Move::ALL.iter().map(|&used| edition.spell_move(used)).collect(),
            first_generation_names: first_generation.map(|species| edition.spell_species(species)).collect(),
        }
    }
}

impl Edition {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Released => Self::Draft,
            Self::Draft => Self::Released,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Released => "released",
            Self::Draft => "draft",
        }
    }

    /// The comment that selects this edition.
    pub(crate) fn comment(self) -> String {
        format!("// edition: {}", self.name())
    }

    /// What each sentence's line starts with.
    pub(crate) fn prompt(self) -> &'static str {
        match self {
            Self::Released => "",
            Self::Draft => "> ",
        }
    }

    /// The index of the first TACKLE on MEW, unless a block's moves leave no doubt about the edition.
    pub(crate) fn first_ambiguous(self, mut words: impl Iterator<Item = Word> + Clone) -> Option<usize> {
        let mew = Word::Number(self.number_of(Species::numbered(MEW)?));
        words.clone().position(|word| word == mew).filter(|_| words.all(|word| word != Word::Close))
    }

    /// The word of a move. TACKLE gives 0 here; [`Self::word_against`] knows its target.
    pub(crate) fn word(self, used: Move) -> Option<Word> {
        Some(match (used, self) {
            (Move::ThunderShock, Self::Released) | (Move::Scratch, Self::Draft) => Word::Open,
            (Move::Thunderbolt, Self::Released) | (Move::Slash, Self::Draft) => Word::Close,
            (Move::Scratch, Self::Released) => Word::While,
            (Move::Thunder, _) | (Move::ThunderShock, Self::Draft) => Word::Exec,
            (Move::RockThrow, _) | (Move::Gust, Self::Draft) => Word::Dup,
            (Move::MegaPunch, _) | (Move::StunSpore, Self::Draft) => Word::Mark,
            (Move::ThunderPunch, _) | (Move::SleepPowder, Self::Draft) => Word::Gather,
            (Move::Thunderbolt | Move::Slash | Move::Gust | Move::StunSpore | Move::SleepPowder, _) => {
                return None;
            }
            (Move::Tackle, _) => Word::Number(0),
            (Move::Ember, _) => Word::Add,
            (Move::WaterGun, _) => Word::Subtract,
            (Move::Flamethrower, _) => Word::Multiply,
            (Move::HydroPump, _) => Word::Divide,
            (Move::Headbutt, _) => Word::Greater,
            (Move::Bite, _) => Word::AtLeast,
            (Move::Pound, _) => Word::Equal,
            (Move::HornAttack, _) => Word::AtMost,
            (Move::BodySlam, _) => Word::Less,
            (Move::PoisonSting, _) => Word::Pop,
            (Move::VineWhip, _) => Word::Swap,
            (Move::RazorLeaf, _) => Word::Rot3,
            (Move::Sludge, _) => Word::Skip,
            (Move::Earthquake, _) => Word::IfElse,
            (Move::FirePunch, _) => Word::Get,
            (Move::IcePunch, _) => Word::Put,
            (Move::RollingKick, _) => Word::Append,
            (Move::Smog, _) => Word::Join,
            (Move::QuickAttack, _) => Word::Len,
            (Move::JumpKick, _) => Word::ArrPop,
            (Move::MegaKick, _) => Word::Fold,
            (Move::HighJumpKick, _) => Word::Map,
            (Move::Confusion, _) => Word::Store,
            (Move::Psybeam, _) => Word::Load,
            (Move::LowKick, _) => Word::OutA,
            (Move::KarateChop, _) => Word::OutI,
            (Move::SeismicToss, _) => Word::OutN,
            (Move::Acid, _) => Word::Read,
            (Move::AuroraBeam, _) => Word::Dict,
            (Move::IceBeam, _) => Word::Stack,
            (Move::Blizzard, _) => Word::Debug,
        })
    }

    pub(crate) fn word_against(self, used: Move, target: Option<Species>) -> Option<Word> {
        match used {
            Move::Tackle => target.map(|species| Word::Number(self.number_of(species))),
            _ => self.word(used),
        }
    }

    pub(crate) fn moves(self) -> impl Iterator<Item = Move> + Clone {
        Move::ALL.iter().copied().filter(move |&used| self.word(used).is_some())
    }

    /// The moves that stand for `word`. Only the draft's `while` has none.
    pub(crate) fn moves_for(self, word: Word) -> impl Iterator<Item = Move> + Clone {
        let word = if let Word::Number(_) = word { Word::Number(0) } else { word };
        self.tables().moves_by_word.get(&word).map_or(&[][..], Vec::as_slice).iter().copied()
    }

    /// What a TACKLE on `species` pushes.
    pub(crate) fn number_of(self, species: Species) -> u16 {
        if self == Self::Released && species.number() == MEW { 0 } else { species.number() }
    }

    /// Whom to TACKLE for `number`.
    pub(crate) fn species_for(self, number: u16) -> Option<Species> {
        let species = Species::numbered(if number == 0 { MEW } else { number })?;
        (self.number_of(species) == number).then_some(species)
    }

    pub(crate) fn spell_move(self, used: Move) -> String {
        match (used, self) {
            (Move::HighJumpKick, Self::Released) => "HIJUMPKICK".to_owned(),
            _ => self.spell(used.name()),
        }
    }

    pub(crate) fn spell_species(self, species: Species) -> String {
        self.spell(species.name())
    }

    pub(crate) fn push_move(self, text: &mut String, used: Move) {
        text.push_str(&self.tables().move_names[used as usize]);
    }

    pub(crate) fn push_species(self, text: &mut String, species: Species) {
        match self.tables().first_generation_names.get(usize::from(species.number() - 1)) {
            Some(name) => text.push_str(name),
            None => text.push_str(&self.spell_species(species)),
        }
    }

    /// A name in capitals; when released, as the one word that the original needs.
    fn spell(self, name: &str) -> String {
        let mut spelt = name.to_uppercase();
        if self == Self::Released && spelt.contains([' ', '♀', '♂']) {
            spelt = spelt.replace(' ', "").replace('♀', "F").replace('♂', "M");
        }
        spelt
    }

    fn tables(self) -> &'static Tables {
        static TABLES: [LazyLock<Tables>; 2] =
            [LazyLock::new(|| Tables::new(Edition::Released)), LazyLock::new(|| Tables::new(Edition::Draft))];
        &TABLES[self as usize]
    }
}
