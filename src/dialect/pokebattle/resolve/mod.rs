//! Builds the program from the tree, and reports whatever makes a battle invalid.

mod command;
mod turns;
mod unknown;

use turns::{Declared, Turns};
use unknown::Role;

use super::hints::offer_line;
use super::kind::Kind;
use super::program::{Action, Command, Pokemon, Program, Side};
use super::rules;
use super::teams::Teams;
use super::view::{Node, Sentence, Tree, Turn, Verb};
use crate::diagnostic::{Findings, Message};
use crate::source::abridge;

pub(super) fn resolve(tree: &Tree<'_>, findings: &mut Findings<'_>) -> Program {
    let teams = Teams::of(tree);
    let turn_count = Turn::all(tree).count();
    let has_rosters = Side::BOTH.iter().all(|&side| teams.roster(side).next().is_some());
    let mut resolver = Resolver {
        text: tree.text(),
        teams: &teams,
        findings,
        program: Program::default(),
        turns: Turns::new(turn_count),
        // A trainer without a roster may have it on the same line, as a part of the name.
        knows_trainers: teams.trainers().count() == 2 && has_rosters,
        knows_pokemon: has_rosters,
        knows_turns: true,
        unknown: Vec::new(),
    };
    resolver.program.commands.reserve(2 * turn_count + 1);
    resolver.declare_teams();
    resolver.declare_turns(tree);
    for (position, turn) in Turn::all(tree).enumerate() {
        resolver.turn(turn, position == 0);
    }
    unknown::report(tree, &teams, &resolver.unknown, resolver.findings);
    resolver.program
}

struct Resolver<'a, 't, 'f> {
    text: &'t str,
    teams: &'a Teams<'t>,
    findings: &'a mut Findings<'f>,
    program: Program,
    turns: Turns<'t>,
    // Each is false if a mistake hides a declaration. Its mentions are then not reported as unknown.
    knows_trainers: bool,
    knows_pokemon: bool,
    knows_turns: bool,
    /// The mentions of unknown names. They are reported together, since one typo can cause many.
    unknown: Vec<(Node<'t>, Role)>,
}

impl<'t> Resolver<'_, 't, '_> {
    fn declare_teams(&mut self) {
        let teams = self.teams;
        for member in &teams.members {
            let (name, side, span) = (member.name.to_string(), member.side, member.span);
            if let Some(first) = teams.find(&name).filter(|first| first.span != span) {
                self.findings.report(&rules::DUPLICATE_NAME, span, || {
                    Message::new(format!("the name {} is taken", abridge(&name)))
                        .label("declared again here")
                        .related(first.span, "first declared here")
                        .help("every trainer and Pokémon needs a name of its own")
                });
            }
            if !member.is_trainer() {
                self.program.pokemon.push(Pokemon { name, side, span });
                continue;
            }
            if teams.roster(side).next().is_none() {
                self.findings.report(&rules::EMPTY_ROSTER, span, || {
                    Message::new(format!("{} has no Pokémon", abridge(&name)))
                        .label("no roster follows")
                        .help("list at least one Pokémon below the trainer, one a line")
                });
            }
            self.program.trainers[side.index()] = name;
        }
    }

    fn declare_turns(&mut self, tree: &'t Tree<'t>) {
        for (position, turn) in (0..).zip(Turn::all(tree)) {
            let Some(number) = (if position == 0 { Some("0") } else { turn.number() }) else {
                self.knows_turns = false;
                continue;
            };
            self.knows_turns &= turn.heading().is_some();
            self.program.turn_numbers.push(number);
            let earlier = self.turns.declare(number, Declared { position, heading: turn.heading() });
            if let Some((first, heading)) = earlier.and_then(|earlier| earlier.heading.zip(turn.heading())) {
                self.findings.report(&rules::DUPLICATE_TURN, heading, || {
                    Message::new(format!("there is already a Turn {}", abridge(number)))
                        .label("the second")
                        .related(first, "the first")
                        .help("a jump finds its turn by number, so give each turn its own")
                });
            }
        }
    }

    fn turn(&mut self, turn: Turn<'t>, is_turn_zero: bool) {
        if is_turn_zero {
            let span = turn.heading().unwrap_or_default();
            self.program.commands.push(Command { span, side: Side::First, action: Action::SendOut });
        }
        let mut first_two = [None; 2];
        let (mut count, mut has_mistake) = (0, false);
        for node in turn.lines() {
            let Some(sentence) = Sentence::of(node) else {
                has_mistake = true;
                continue;
            };
            let side = self.command(node.span(), sentence);
            // An unknown subject may be a whole command, so the turn's count would be wrong.
            has_mistake |= side.is_none();
            if let Some(slot) = first_two.get_mut(count) {
                *slot = Some((node, side));
            }
            count += 1;
        }
        let Some(heading) = turn.heading().filter(|_| !has_mistake) else { return };
        let (2, [Some((first, first_side)), Some((second, second_side))]) = (count, first_two) else {
            return self.findings.report(&rules::MALFORMED_TURN, heading, || wrong_count(turn, count));
        };
        for node in [first, second] {
            if (node.kind() == Kind::SendOut) != is_turn_zero {
                self.findings.report(&rules::MALFORMED_TURN, node.span(), || misplaced(node));
            }
        }
        if let Some(side) = first_side.filter(|&side| Some(side) == second_side && self.knows_trainers) {
            let program = &self.program;
            self.findings.report(&rules::MALFORMED_TURN, second.span(), || {
                let [own, other] = [side, side.other()].map(|side| abridge(program.trainer(side)));
                Message::new(format!("both commands of this turn are {own}'s"))
                    .label(format!("this should be {other}'s"))
                    .related(first.span(), format!("{own}'s command"))
                    .help(if is_turn_zero { "each trainer sends out one Pokémon" } else { ONE_EACH })
            });
        }
    }
}

const ONE_EACH: &str = "a turn has one command from each trainer; Splash and running away do nothing";

fn wrong_count(turn: Turn<'_>, count: usize) -> Message {
    let amount = match count {
        0 => "no commands".to_owned(),
        1 => "only one command".to_owned(),
        _ => format!("{count} commands"),
    };
    let number = abridge(turn.number().unwrap_or_default());
    let message = Message::new(format!("Turn {number} has {amount}")).label("a turn needs exactly two");
    match turn.lines().nth(2) {
        Some(third) => message.related(third.span(), "the third").help("start a new turn before the third"),
        None if number == "0" => message.help("each trainer sends out one Pokémon, as in `Red: Pikachu Go!`"),
        None => message.help(ONE_EACH),
    }
}

fn misplaced(node: Node<'_>) -> Message {
    match Sentence::of(node) {
        Some(Sentence { subject, verb: Verb::SendOut { pokemon } }) => {
            let switch = format!("{}: {} {}!", subject.text(), Kind::Recall.spelling(), pokemon.text());
            let message =
                Message::new("only Turn 0 sends out a Pokémon this way").label("a later turn switches");
            offer_line(message, node.span(), &switch, false)
        }
        _ => Message::new("Turn 0 only sends out the starters")
            .label("this belongs in a later turn")
            .help("each trainer has one line such as `Red: Pikachu Go!`"),
    }
}
