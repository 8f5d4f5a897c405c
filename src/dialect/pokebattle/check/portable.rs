//! What the original interpreter refuses or runs differently.

use crate::diagnostic::{Findings, Message};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::moves::Usable;
use crate::dialect::pokebattle::program::{Action, Command, Condition, Effect, Program};
use crate::dialect::pokebattle::rules::NOT_PORTABLE;
use crate::dialect::pokebattle::teams::Teams;
use crate::dialect::pokebattle::view::{Node, Tree};
use crate::source::{Span, abridge};

pub(super) fn check(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    let mut report = |span: Span, difference: &str, help: &str| {
        findings.report(&NOT_PORTABLE, span, || {
            Message::new(format!("the original interpreter {difference}")).help(help)
        });
    };
    let teams = Teams::of(tree);
    if let Some(title) = tree.root().child(Kind::Title) {
        report(title.span(), "refuses a title", "start with `Trainer 1:`");
    }
    for trainer in teams.trainers() {
        let count = teams.roster(trainer.side).count();
        if count != 6 {
            report(trainer.span, "needs exactly six Pokémon a side", &format!("this trainer has {count}"));
        }
    }
    for member in teams.members.iter().filter(|member| !is_one_ascii_word(&member.name)) {
        report(
            member.span,
            "reads a name only as one ASCII word",
            "use a letter, and then letters and digits",
        );
    }
    if let Some((span, spelling)) = first_loose_spelling(tree, &teams) {
        let help = "`pokefmt` mends this, and every other spelling in the file";
        report(span, &format!("reads this only as `{}`", abridge(spelling)), help);
    }
    for (index, command) in program.commands.iter().enumerate() {
        if let Some((difference, help)) = difference_at(program, index) {
            report(command.span, difference, help);
        }
    }
}

fn is_one_ascii_word(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}

/// The first phrase, move or name that is not spelt as the formatter would.
fn first_loose_spelling<'a>(tree: &'a Tree<'a>, teams: &'a Teams<'a>) -> Option<(Span, &'a str)> {
    let is_name = |node: &Node<'_>| matches!(node.kind(), Kind::Name | Kind::MoveOrItem | Kind::Title);
    let name = tree.nodes().filter(is_name).find_map(|node| {
        let spelling = match node.kind() {
            Kind::MoveOrItem => Usable::named(node.text())?.0,
            _ => &teams.find(node.text())?.name,
        };
        (node.text() != spelling).then_some((node.span(), spelling))
    });
    let mut names = tree.nodes().filter(is_name).map(Node::span).peekable();
    let phrase = tree.root().tokens().find_map(|token| {
        while names.next_if(|name| name.end <= token.span().start).is_some() {}
        let is_in_name = names.peek().is_some_and(|name| name.covers(token.span()));
        // The `Go` of a switch belongs to `That's enough! Go`, and is followed by a name.
        let is_in_switch = token.kind() == Kind::Go
            && names.peek().is_some_and(|name| token.next().is_some_and(|next| name.covers(next.span())));
        let (rest, spelling) = (&tree.text()[token.span().range().start..], token.kind().spelling());
        (!is_in_name && !is_in_switch && !rest.starts_with(spelling)).then_some((token.span(), spelling))
    });
    name.into_iter().chain(phrase).min()
}

/// How the command with this index runs differently there, and what to do about it.
fn difference_at(program: &Program, index: usize) -> Option<(&'static str, &'static str)> {
    let next = program.commands.get(index + 1).copied();
    let opens_turn = index % 2 == 1;
    Some(match program.commands[index].action {
        Action::Jump(target) if program.turn_of(target as usize) != target.div_ceil(2).to_string() => (
            "finds a turn by its position, so this jump lands elsewhere",
            "number the turns 1, 2, 3 and so on",
        ),
        Action::Jump(_) if opens_turn && !next.is_some_and(Command::does_nothing) => {
            ("finishes the turn before it jumps", "make the jump the last command of its turn")
        }
        Action::Move { effect, .. } => match effect {
            Effect::ReadNumber => {
                ("reads into the user's HP, not the opponent's", "no input works alike in both")
            }
            Effect::ReadCharacter => ("crashes on Growl", "no input works alike in both"),
            Effect::Status(Condition::OpponentAtZero) => {
                ("crashes on Sing", "use Blizzard, from a Pokémon with 0 HP")
            }
            Effect::Status(_) if next.is_some_and(Command::does_nothing) => (
                "skips the next command that does something, not the very next one",
                "put the command to skip right after this one",
            ),
            _ => return None,
        },
        _ => return None,
    })
}
