//! Recognises PokeLang, and its edition.

use super::dex::Move;
use super::edition::Edition;
use super::kind::Kind;
use super::lex::Lexemes;
use super::program::Program;
use super::resolve::valid_words;
use super::rules::AMBIGUOUS_EDITION;
use crate::diagnostic::{Findings, Fix, Message};
use crate::dialect::Resemblance;
use crate::pokedex::NameKey;
use crate::source::Span;
use crate::syntax::Tree;

pub(super) fn resemblance(text: &str, edition: Edition) -> Resemblance {
    const WORDS_TO_READ: usize = 200;
    let kinds = Lexemes::new(text).map(|lexeme| lexeme.kind);
    let start: Vec<Kind> =
        kinds.filter(|kind| !matches!(kind, Kind::Comment | Kind::Prompt)).take(WORDS_TO_READ).collect();
    let has_foe =
        start.windows(2).any(|pair| matches!(pair, [Kind::Sends, Kind::Out] | [Kind::Calls, Kind::Back]));
    let resemblance = match start[..] {
        [Kind::Go | Kind::Foe, ..] if has_foe => Resemblance::Certain,
        _ if has_foe => Resemblance::Likely,
        [Kind::Go, Kind::Bang, ..] | [Kind::Go, Kind::Name, Kind::Bang, ..] => Resemblance::Likely,
        [] if edition_comment(text).is_some() => Resemblance::Likely,
        _ if start.contains(&Kind::Uses) && start.contains(&Kind::Bang) => Resemblance::Faint,
        _ => return Resemblance::None,
    };
    // The released edition is asked first and wins a tie, so the whole text is read only once.
    let fits = edition == Edition::Draft || Evidence::of(text).edition() == edition;
    if fits { resemblance } else { Resemblance::None }
}

/// What decides the edition of a text, unless `--dialect` does.
#[derive(Clone, Copy)]
pub(super) enum Evidence {
    Comment(Edition, Span),
    /// A move that has a word in one edition only.
    Move(Edition, Span),
    /// A `>` at the start of a line.
    Prompt(Span),
    Nothing,
}

impl Evidence {
    pub(super) fn of(text: &str) -> Self {
        if let Some(comment) = edition_comment(text) {
            return comment;
        }
        let mut evidence = Self::Nothing;
        // The name since the last `uses`.
        let mut name: Option<NameKey> = None;
        for lexeme in Lexemes::new(text) {
            name = match lexeme.kind {
                Kind::Comment => continue,
                Kind::Uses => Some(NameKey::default()),
                Kind::Name => name.and_then(|key| key.followed_by(&text[lexeme.span.range()])),
                _ => None,
            };
            match (name.filter(|_| lexeme.kind == Kind::Name).and_then(Move::with_key), evidence) {
                (Some(used), _) if Edition::Draft.word(used).is_none() => {
                    return Self::Move(Edition::Released, lexeme.span);
                }
                (Some(used), Self::Nothing) if Edition::Released.word(used).is_none() => {
                    evidence = Self::Move(Edition::Draft, lexeme.span);
                }
                (_, Self::Nothing) if lexeme.kind == Kind::Prompt && lexeme.starts_line => {
                    evidence = Self::Prompt(lexeme.span);
                }
                _ => {}
            }
        }
        evidence
    }

    pub(super) fn edition(self) -> Edition {
        match self {
            Self::Comment(edition, _) | Self::Move(edition, _) => edition,
            Self::Prompt(_) => Edition::Draft,
            Self::Nothing => Edition::Released,
        }
    }

    /// Adds to `message` why the text is read as `edition`.
    pub(super) fn explain(self, edition: Edition, message: Message) -> Message {
        let (span, what) = match self {
            _ if self.edition() != edition => {
                return message.note(format!("the {} edition was chosen with `--dialect`", edition.name()));
            }
            Self::Comment(_, span) => (span, "comment"),
            Self::Move(_, span) => (span, "move"),
            Self::Prompt(span) => (span, "`>`"),
            Self::Nothing => return message,
        };
        message.related(span, format!("this {what} selects the {} edition", edition.name()))
    }
}

/// The first comment that says `edition: draft` or `edition: released`.
pub(super) fn edition_comment(text: &str) -> Option<Evidence> {
    const KEY: &str = "edition";
    // Most battles have no such key, so they need not be lexed twice.
    text.match_indices(':').find(|&(colon, _)| {
        let before = text[..colon].trim_end().as_bytes();
        before.last_chunk::<{ KEY.len() }>().is_some_and(|key| key.eq_ignore_ascii_case(KEY.as_bytes()))
    })?;
    Lexemes::new(text).filter(|lexeme| lexeme.kind == Kind::Comment).find_map(|comment| {
        let (key, value) = text[comment.span.range()].trim_start_matches('/').split_once(':')?;
        let is_named = |edition: &Edition| value.trim().eq_ignore_ascii_case(edition.name());
        let edition = [Edition::Released, Edition::Draft].into_iter().find(is_named)?;
        key.trim().eq_ignore_ascii_case(KEY).then_some(Evidence::Comment(edition, comment.span))
    })
}

/// Warns if the edition is a guess, and the other one gives the same battle other words.
pub(super) fn check_ambiguity(
    tree: &Tree<'_, Kind>,
    edition: Edition,
    program: &Program,
    findings: &mut Findings<'_>,
) {
    let Some(index) = edition.first_ambiguous(program.words()) else { return };
    let evidence = Evidence::of(tree.text());
    let reason = match evidence {
        _ if evidence.edition() != edition => return,
        Evidence::Comment(..) | Evidence::Move(..) => return,
        Evidence::Prompt(_) => "a line starts with `>`",
        Evidence::Nothing => "no line starts with `>` and no move belongs to the draft alone",
    };
    let other = edition.other();
    let Some(other_words) = valid_words(tree, other) else { return };
    let tackle = program.at(index as u32);
    findings.report(&AMBIGUOUS_EDITION, tackle.span, || {
        let message = Message::new(format!(
            "the edition is taken to be {}, because {reason}; this TACKLE on MEW pushes {}, but {} in the {} edition",
            edition.name(),
            tackle.word,
            other_words[index],
            other.name(),
        ));
        let fixes = [edition, other].map(|choice| {
            let comment = choice.comment();
            Fix::unsafe_edit(format!("add `{comment}`"), Span::empty_at(0), format!("{comment}\n"))
        });
        let help = format!("say which you mean, with `{}` or `{}`", edition.comment(), other.comment());
        fixes.into_iter().fold(evidence.explain(edition, message).help(help), Message::fix)
    });
}
