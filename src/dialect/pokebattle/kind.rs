use crate::syntax::SyntaxKind;

/// The tokens, then the nodes, then the error nodes. A fixed phrase is one token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// `Trainer 1:`
    FirstTrainer,
    /// `Trainer 2:`
    SecondTrainer,
    /// `Battle Start!`
    BattleStart,
    /// `Battle End!`
    BattleEnd,
    /// `Winner:`
    Winner,
    /// `Turn`
    TurnWord,
    /// `uses`
    Uses,
    /// `flinches!`
    Flinches,
    /// `tried to run away! You can't run from a trainer battle!`
    TriedToRun,
    /// `That's enough! Go`
    Recall,
    /// `Go!`
    Go,
    /// `thinks about turn`
    ThinksAbout,
    /// `It's super effective!`
    SuperEffective,
    /// `It's not very effective.`
    NotVeryEffective,
    /// A trainer or Pokémon: `Lt. Surge`, `Type: Null`
    Name,
    /// `Vine Whip`, `Max Potion`
    MoveOrItem,
    /// `0`
    Zero,
    /// `12`
    Number,
    Colon,
    Bang,
    Dot,
    /// A whole line that is nearly `Trainer 1: Red`
    AlmostFirstTrainer,
    /// A whole line that is nearly `Trainer 2: Blue`
    AlmostSecondTrainer,
    /// A whole line that is nearly `Battle Start!`
    AlmostStart,
    /// A whole line that is nearly `Turn 1:`
    AlmostHeading,
    /// A whole line that is nearly `Battle End!`
    AlmostEnd,
    /// A whole line that is nearly `Winner: Red`
    AlmostWinner,
    /// A further `Trainer 3: Green` line
    ExtraTrainer,
    /// Any other line that has no meaning
    Unknown,

    Battle,
    /// A trainer and the roster.
    Team,
    /// A heading and its commands.
    Turn,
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

    /// One token that is wrong in itself, or in its place.
    Mistake,
    TextBeforeHeader,
    TextForWinner,
    TextAfterFooter,
    MissingEverything,
    MissingFirstTrainer,
    MissingSecondTrainer,
    MissingStart,
    MissingTurnZero,
    MissingFooter,
    MissingEnd,
    MissingWinner,
}

impl Kind {
    pub(super) const TAGS: [Self; 2] = [Self::SuperEffective, Self::NotVeryEffective];

    /// How the formatter writes a fixed phrase. Empty for any other kind.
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
            Self::Colon => ":",
            Self::Bang => "!",
            Self::Dot => ".",
            _ => "",
        }
    }

    pub(super) fn is_tag(self) -> bool {
        matches!(self, Self::SuperEffective | Self::NotVeryEffective)
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Zero | Self::Number)
    }
}

impl SyntaxKind for Kind {
    const ROOT: Self = Self::Battle;
    const UNKNOWN: Self = Self::Unknown;
    const COMMENT: Option<Self> = None;
}
