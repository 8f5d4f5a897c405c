//! Words the error nodes.

use std::cell::LazyCell;

use super::cast::{Cast, Member};
use super::kind::Kind;
use super::moves::Usable;
use super::rules::SYNTAX_ERROR;
use super::view::{Node, Token, Tree};
use super::words::{Words, first_number};
use crate::diagnostic::{Findings, Fix, Message, near_misses, one_of};
use crate::source::{Span, abridge};

const NO_COMMENTS: &str = "PokéBattle has no comments";

pub(super) fn report(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    let cast = LazyCell::new(|| Cast::of(tree));
    for node in tree.nodes() {
        let first = || node.tokens().next();
        match node.kind() {
            Kind::Mistake => {
                let Some(token) = first() else { continue };
                findings.report(&SYNTAX_ERROR, token.span(), || mistake(token, &cast));
            }
            Kind::TextBeforeHeader | Kind::TextForWinner | Kind::TextAfterFooter => {
                let Some(token) = first() else { continue };
                let line = Words::lines(node.text()).next().map_or(0, |line| line.span().end);
                let span = Span::new(token.span().start, token.span().start + line);
                findings.report(&SYNTAX_ERROR, span, || outside(node.kind()));
            }
            Kind::MissingEverything
            | Kind::MissingFirstTrainer
            | Kind::MissingSecondTrainer
            | Kind::MissingStart
            | Kind::MissingTurnZero
            | Kind::MissingFooter
            | Kind::MissingEnd
            | Kind::MissingWinner => {
                let next = tree.token(node.token_range().start);
                findings.report(&SYNTAX_ERROR, next.map_or(node.span(), Token::span), || {
                    missing(node, next, &cast)
                });
                // Where the text stops short, all that follows is missing too.
                if next.is_none() {
                    return;
                }
            }
            _ => {}
        }
    }
}

/// Offers whole lines in place of one. They are quoted, since they end in marks of their own.
pub(super) fn offer_lines(message: Message, wrong: Span, lines: &[impl AsRef<str>]) -> Message {
    if lines.is_empty() {
        return message;
    }
    let quoted: Vec<String> = lines.iter().map(|line| format!("`{}`", line.as_ref())).collect();
    message.did_you_mean(wrong, lines).help(format!("write {}", one_of(&quoted)))
}

fn outside(kind: Kind) -> Message {
    let (text, label) = match kind {
        Kind::TextBeforeHeader => ("there is text before the header", "a battle starts with `Trainer 1:`"),
        Kind::TextForWinner => ("the winner must follow `Battle End!`", "expected `Winner:` and a trainer"),
        _ => ("there is text after the footer", "a battle ends with its winner"),
    };
    let message = Message::new(text).label(label);
    if kind == Kind::TextForWinner {
        message
    } else {
        message.help(format!("remove it; {NO_COMMENTS} or titles"))
    }
}

fn missing(node: Node<'_>, next: Option<Token<'_>>, cast: &Cast<'_>) -> Message {
    let trainer = cast.trainers().next().map(|trainer| &*trainer.name);
    let winner = format!("Winner: {}", trainer.unwrap_or("Red"));
    let (part, lines, is_certain) = match node.kind() {
        Kind::MissingEverything => {
            return Message::new("the battle is empty").help("a battle starts with `Trainer 1:` and a name");
        }
        Kind::MissingFirstTrainer => ("the first trainer", "Trainer 1: Red".to_owned(), false),
        Kind::MissingSecondTrainer => ("the second trainer", "Trainer 2: Blue".to_owned(), false),
        Kind::MissingStart => ("`Battle Start!`", Kind::BattleStart.spelling().to_owned(), next.is_some()),
        Kind::MissingTurnZero => {
            ("Turn 0", "Turn 0:".to_owned(), next.is_some_and(|next| next.kind() == Kind::Name))
        }
        Kind::MissingEnd => ("`Battle End!`", Kind::BattleEnd.spelling().to_owned(), true),
        // A text that ends early may have lost turns too.
        Kind::MissingFooter => ("the footer", format!("Battle End!\n{winner}"), false),
        _ => ("the winner", winner, trainer.is_some()),
    };
    let shown = abridge(&lines).replace('\n', "` and `");
    let message = Message::new(format!("{part} is missing"))
        .label(if next.is_some() { "expected before this" } else { "the text ends here" })
        .help(match node.kind() {
            Kind::MissingFirstTrainer | Kind::MissingSecondTrainer => {
                format!("put a line such as `{shown}` above that trainer's Pokémon")
            }
            Kind::MissingTurnZero => {
                "`Turn 0:` has a line such as `Red: Pikachu Go!` from each trainer".to_owned()
            }
            _ => format!("add `{shown}`"),
        });
    let title = format!("add `{shown}`");
    let fix = match next {
        Some(next) => Fix::safe_edit(title, Span::empty_at(next.span().start), lines + "\n"),
        None => Fix::safe_edit(title, node.span(), format!("\n{lines}")),
    };
    match node.kind() {
        _ if is_certain => message.fix(fix),
        Kind::MissingFooter => message.fix(fix.into_unsafe()),
        _ => message,
    }
}

fn mistake(token: Token<'_>, cast: &Cast<'_>) -> Message {
    let line = token.text();
    let is_in_place =
        || token.next().is_some_and(|next| next.kind() == Kind::TurnWord) && !follows_start(token);
    let (what, repair) = match token.kind() {
        Kind::AlmostFirstTrainer => ("`Trainer 1:` and a name", relabelled(line, Kind::FirstTrainer)),
        Kind::AlmostSecondTrainer => ("`Trainer 2:` and a name", relabelled(line, Kind::SecondTrainer)),
        Kind::AlmostWinner => ("`Winner:` and a name", relabelled(line, Kind::Winner)),
        Kind::AlmostStart if is_in_place() => {
            ("`Battle Start!`", Some(Kind::BattleStart.spelling().to_owned()))
        }
        Kind::AlmostEnd => ("`Battle End!`", Some(Kind::BattleEnd.spelling().to_owned())),
        Kind::AlmostHeading => {
            let is_alone = line.split_once(':').is_none_or(|(_, rest)| !rest.contains(char::is_alphabetic));
            let number = first_number(line).filter(|_| is_alone);
            (
                "`Turn`, a number and a colon, alone on their line",
                number.map(|number| format!("Turn {number}:")),
            )
        }
        Kind::ExtraTrainer => {
            return Message::new("a battle has two trainers")
                .label("only `Trainer 1:` and then `Trainer 2:`");
        }
        Kind::BattleStart | Kind::AlmostStart => {
            return Message::new("`Battle Start!` is out of place")
                .label("it comes once, just before Turn 0");
        }
        Kind::SuperEffective | Kind::NotVeryEffective => {
            return Message::new("this tag has no move of its own")
                .label("a move that deals damage takes at most one tag")
                .help("remove it");
        }
        _ => return unknown_line(token, cast),
    };
    let message = Message::new(format!("expected {what}")).label("not quite that");
    offer_lines(message, token.span(), repair.as_slice())
}

fn follows_start(token: Token<'_>) -> bool {
    token.previous().is_some_and(|previous| !matches!(previous.kind(), Kind::Name | Kind::ExtraTrainer))
}

/// A line such as `Trainr 1 Red`, with the right label before its name.
fn relabelled(line: &str, label: Kind) -> Option<String> {
    let name = match line.split_once(':') {
        Some((_, name)) => name,
        None => line.trim_start_matches(char::is_alphabetic).trim_start_matches(|c: char| !c.is_alphabetic()),
    };
    Words::new(name, 0).non_empty().map(|name| format!("{} {}", label.spelling(), name.text))
}

fn unknown_line(token: Token<'_>, cast: &Cast<'_>) -> Message {
    const MAX_REPAIRED_BYTES: usize = 300;
    let line = token.text();
    let message = Message::new("this line is no command").label("not one of the language's forms");
    if line.starts_with(['#', ';']) || ["//", "/*", "--", " #"].iter().any(|mark| line.contains(mark)) {
        return message.help(NO_COMMENTS);
    }
    if line.len() > MAX_REPAIRED_BYTES {
        return message.help("each command has a line of its own");
    }
    let boundaries = line.char_indices().filter(|(_, c)| !c.is_alphanumeric()).map(|(at, _)| at);
    let subject = boundaries.rev().find_map(|at| Some((cast.find(&line[..at])?, &line[at..])));
    let Some((subject, rest)) = subject else {
        let tags = Kind::TAGS.map(Kind::spelling);
        let message = message.help("a command starts with a trainer or Pokémon of the header");
        return offer_lines(message, token.span(), &near_misses(line, tags));
    };
    let object = last_name(line, cast);
    let endings = endings(subject, object, first_number(rest));
    let repairs: Vec<String> =
        near_misses(rest, &endings).iter().map(|ending| format!("{}{ending}", subject.name)).collect();
    offer_lines(message.help(forms(subject, object, rest)), token.span(), &repairs)
}

/// The declared name that ends a line, but for its punctuation or a `Go`.
fn last_name<'c, 't>(line: &str, cast: &'c Cast<'t>) -> Option<&'c Member<'t>> {
    let bare = Words::new(line.trim_end_matches(['!', '.']), 0);
    let before_go = bare.take_last("Go").map_or(bare, |(before, _)| before);
    [line, bare.text, before_go.text].into_iter().find_map(|line| {
        line.match_indices([' ', '\t', ':']).find_map(|(at, _)| cast.find(line[at + 1..].trim()))
    })
}

/// All that could follow the name of `subject` on a line that mentions `object` and `number`.
fn endings(subject: &Member<'_>, object: Option<&Member<'_>>, number: Option<&str>) -> Vec<String> {
    let mut endings = Vec::new();
    for (name, usable) in Usable::all().filter(|(_, usable)| usable.is_item() == subject.is_trainer()) {
        endings.push(format!(" uses {name}!"));
        let tags = Kind::TAGS.into_iter();
        let tags = tags.filter(|&tag| usable.tagged(Some(tag)).is_some());
        endings.extend(tags.map(|tag| format!(" uses {name}! {}", tag.spelling())));
    }
    if !subject.is_trainer() {
        endings.push(format!(" {}", Kind::Flinches.spelling()));
        return endings;
    }
    endings.push(format!(" {}", Kind::TriedToRun.spelling()));
    endings.extend(number.map(|number| format!(" {} {number}.", Kind::ThinksAbout.spelling())));
    if let Some(Member { name, .. }) = object {
        endings.extend([format!(": {} {name}!", Kind::Recall.spelling()), format!(": {name} Go!")]);
    }
    endings
}

/// The forms that the line may have aimed at.
fn forms(subject: &Member<'_>, object: Option<&Member<'_>>, rest: &str) -> String {
    const VERBS: [&str; 5] = [" uses ", "enough", "flinches", "thinks", "tried"];
    let (name, rest) = (abridge(&subject.name), rest.to_lowercase());
    if rest.matches("effective").count() > 1 {
        "a move takes at most one tag".to_owned()
    } else if VERBS.iter().flat_map(|verb| rest.matches(verb)).count() > 1 {
        "each command has a line of its own".to_owned()
    } else if !subject.is_trainer() {
        format!("a Pokémon's commands are `{name} uses MOVE!` and `{name} flinches!`")
    } else if let Some(pokemon) = object.filter(|object| !object.is_trainer()) {
        let (pokemon, recall) = (abridge(&pokemon.name), Kind::Recall.spelling());
        format!("write `{name}: {pokemon} Go!` in Turn 0, and later `{name}: {recall} {pokemon}!`")
    } else if rest.contains("run") {
        format!("write `{name} {}`", Kind::TriedToRun.spelling())
    } else {
        format!(
            "try `{name} uses ITEM!`, `{name}: That's enough! Go POKÉMON!` or `{name} thinks about turn 1.`"
        )
    }
}
