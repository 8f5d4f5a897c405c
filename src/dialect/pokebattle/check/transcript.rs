//! What misleads a reader but has no effect on a run: turn numbers and the winner.

use crate::diagnostic::{Edit, Findings, Fix, Message, near_misses, one_of};
use crate::dialect::pokebattle::kind::Kind;
use crate::dialect::pokebattle::program::{Program, Side};
use crate::dialect::pokebattle::rules;
use crate::dialect::pokebattle::spelling::{fold, plain_number};
use crate::dialect::pokebattle::view::{self, Token, Tree, Turn, turn_positions};
use crate::source::abridge;

pub(super) fn check(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    check_turn_order(tree, findings);
    check_winner(tree, program, findings);
}

/// One gap or one misplaced number is one finding, however many turns follow.
fn check_turn_order(tree: &Tree<'_>, findings: &mut Findings<'_>) {
    // After a misplaced number, the count may go on from that number or from the one before it.
    let mut following = [None; 2];
    let mut has_offered_fix = false;
    for (position, token) in (0..).zip(Turn::all(tree).filter_map(Turn::number_token)) {
        let number = token.text().parse::<u64>().ok();
        let is_in_order = number.is_some_and(|it| it == position || following.contains(&Some(it)));
        following = [number.and_then(|it| it.checked_add(1)), following[0].filter(|_| !is_in_order)];
        if is_in_order {
            continue;
        }
        findings.report(&rules::TURN_ORDER, token.span(), || {
            let message = Message::new(format!("Turn {} is out of sequence", abridge(token.text())))
                .label(format!("by its place in the file, this is Turn {position}"))
                .help("renumber the turns and their jumps, as `pokefmt --canonical` does");
            if std::mem::replace(&mut has_offered_fix, true) {
                message
            } else {
                message.fix(renumbering(tree))
            }
        });
    }
}

fn renumbering(tree: &Tree<'_>) -> Fix {
    let positions = turn_positions(tree).unwrap_or_default();
    let edits = view::numbers(tree).filter_map(|number| {
        let position = positions.get(plain_number(number.text()))?.to_string();
        (position != plain_number(number.text())).then(|| Edit::new(number.span(), position))
    });
    let edits: Vec<Edit> = edits.collect();
    // The original interpreter finds a turn by position, so there a jump with a new number lands elsewhere.
    let is_jump = |edit: &Edit| {
        tree.token_at(edit.span.start).and_then(Token::next).is_some_and(|mark| mark.kind() == Kind::Dot)
    };
    let changes_a_jump = edits.iter().any(is_jump);
    Fix::safe_edits("renumber the turns and their jumps", edits).safe_only_if(!changes_a_jump)
}

fn check_winner(tree: &Tree<'_>, program: &Program, findings: &mut Findings<'_>) {
    let trainers = Side::BOTH.map(|side| program.trainer(side));
    let is_trainer = |name: &str| trainers.iter().any(|trainer| fold(trainer) == fold(name));
    let Some(winner) = view::winner(tree).filter(|winner| !is_trainer(winner.text())) else { return };
    findings.report(&rules::UNKNOWN_WINNER, winner.span(), || {
        Message::new(format!("the winner, {}, is no trainer", abridge(winner.text())))
            .label(format!("expected {}", one_of(&trainers.map(abridge))))
            .respell(winner.span(), winner.text(), &near_misses(winner.text(), trainers))
            .safe_only_if(|_| {
                program.pokemon.iter().all(|pokemon| fold(&pokemon.name) != fold(winner.text()))
            })
    });
}
