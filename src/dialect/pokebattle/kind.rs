//! The kinds of tokens and nodes.

use logos::Logos;

use crate::syntax::SyntaxKind;

/// A name can contain any token, even a whole phrase. So a phrase's last punctuation mark is a token of
/// its own: in `Go Battle End!`, the `!` belongs to the switch and not to the name.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(subpattern space = r"[^\S\r\n]")]
#[logos(subpattern s = r"(?&space)+")]
#[logos(skip r"(?&s)")]
pub(crate) enum Kind {
    #[regex("trainer(?&s)1", priority = 40, ignore(case))]
    FirstTrainer,
    #[regex("trainer(?&s)2", priority = 40, ignore(case))]
    SecondTrainer,
    #[regex("trainer(?&s)[0-9]+", priority = 30, ignore(case))]
    ExtraTrainer,
    #[regex("battle(?&s)start", ignore(case))]
    BattleStart,
    #[regex("battle(?&s)end", ignore(case))]
    BattleEnd,
    #[token("winner", ignore(case))]
    Winner,
    #[token("turn", ignore(case))]
    TurnWord,
    #[token("uses", ignore(case))]
    Uses,
    #[token("flinches", ignore(case))]
    Flinches,
    #[regex(
        "tried(?&s)to(?&s)run(?&s)away(?&space)*!(?&space)*you(?&s)can['’]t(?&s)run(?&s)from(?&s)a(?&s)trainer(?&s)battle",
        ignore(case)
    )]
    TriedToRun,
    #[regex("that['’]s(?&s)enough", ignore(case))]
    Recall,
    #[token("go", ignore(case))]
    Go,
    #[regex("thinks(?&s)about(?&s)turn", ignore(case))]
    ThinksAbout,
    #[regex("it['’]s(?&s)super(?&s)effective", ignore(case))]
    SuperEffective,
    #[regex("it['’]s(?&s)not(?&s)very(?&s)effective", ignore(case))]
    NotVeryEffective,
    #[regex("[0-9]+", priority = 3)]
    Number,
    /// Latin letters and digits.
    #[regex("[0-9A-Za-zÀ-ÖØ-öø-ž]+", priority = 2)]
    Word,
    /// Any other characters.
    #[regex(r"[^0-9A-Za-zÀ-ÖØ-öø-ž:!.\s]+", priority = 1)]
    Symbols,
    #[token(":")]
    Colon,
    #[token("!")]
    Bang,
    #[token(".")]
    Dot,
    /// A line break, with the empty lines and the indentation after it.
    #[regex(r"[\r\n]\s*")]
    Newline,

    Battle,
    /// The lines above `Trainer 1:`
    Title,
    /// A trainer and the roster.
    Team,
    /// `Trainer 1: Red`
    Trainer,
    /// A heading and its commands.
    Turn,
    /// `Turn 1:`
    Heading,
    /// `Red: Pikachu Go!`
    SendOut,
    /// `Pikachu uses Tackle! It's super effective!`, `Red uses Potion!`
    Use,
    /// `Pikachu flinches!`
    Flinch,
    /// `Red tried to run away! …`
    RunAway,
    /// `Red: That's enough! Go Eevee!`
    Switch,
    /// `Red thinks about turn 3.`
    Jump,
    /// `Battle End!` and the winner.
    Footer,
    /// A trainer or Pokémon: `Lt. Surge`, `Type: Null`
    Name,
    /// `Vine Whip`, `Max Potion`
    MoveOrItem,
    Error,
}

impl Kind {
    pub(super) const TAGS: [Self; 2] = [Self::SuperEffective, Self::NotVeryEffective];

    /// How the formatter writes the phrase that starts with this token, marks included. Empty for
    /// any other kind.
    pub(super) const fn spelling(self) -> &'static str {
        match self {
            Self::FirstTrainer => "Trainer 1:",
            Self::SecondTrainer => "Trainer 2:",
            Self::BattleStart => "Battle Start!",
            Self::BattleEnd => "Battle End!",
            Self::Winner => "Winner:",
            Self::TurnWord => "Turn",
            Self::Uses => "uses",
            Self::Flinches => "flinches!",
            Self::TriedToRun => "tried to run away! You can't run from a trainer battle!",
            Self::Recall => "That's enough! Go",
            Self::Go => "Go!",
            Self::ThinksAbout => "thinks about turn",
            Self::SuperEffective => "It's super effective!",
            Self::NotVeryEffective => "It's not very effective.",
            _ => "",
        }
    }

    pub(super) fn is_tag(self) -> bool {
        matches!(self, Self::SuperEffective | Self::NotVeryEffective)
    }

    pub(super) fn is_punctuation(self) -> bool {
        matches!(self, Self::Colon | Self::Bang | Self::Dot)
    }
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Battle;
    const UNKNOWN: Self = Self::Symbols;
    const COMMENT: Option<Self> = None;
    const NEWLINE: Option<Self> = Some(Self::Newline);
    const ERROR: Self = Self::Error;
}
