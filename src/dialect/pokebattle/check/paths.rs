//! The findings that follow from the paths through a battle.

use std::ops::Range;

use super::facts::{Facts, Flow, Witness};
use super::loops::Graph;
use crate::diagnostic::{Findings, Message};
use crate::dialect::pokebattle::fault::CHARACTER_RANGE;
use crate::dialect::pokebattle::program::{Action, Command, Effect, PokemonId, Program};
use crate::dialect::pokebattle::rules;
use crate::runtime::Int;
use crate::source::abridge;

pub(super) fn check(program: &Program, findings: &mut Findings<'_>) {
    let mut flow = Flow::new(program);
    let Some(solution) = flow.solve() else { return };
    let mut checker = Checker { program, flow: &flow, findings };
    let mut graph = Graph::new(solution.len());
    let mut unreached_from = None;
    let end = solution.len() - 1;
    for (block, facts) in solution.into_iter().enumerate() {
        let start = flow.blocks.commands(block).start;
        if let Some(from) = unreached_from.take_if(|_| facts.is_some() || block == end) {
            checker.unreachable(from..start);
        }
        let Some(facts) = facts else {
            unreached_from.get_or_insert(start);
            continue;
        };
        let mut is_silent = block != end;
        let visit = |index, facts: &Facts| is_silent &= !checker.command(index, facts);
        flow.run(block, facts, visit, |next, _| graph.add_edge(block, next));
        if is_silent {
            graph.mark_silent(block);
        }
    }
    for blocks in graph.silent_loops() {
        checker.endless_loop(&blocks);
    }
}

struct Checker<'a, 'f> {
    program: &'a Program,
    flow: &'a Flow<'a>,
    findings: &'a mut Findings<'f>,
}

impl Checker<'_, '_> {
    /// Checks a command, and returns whether it may read, print or fail.
    fn command(&mut self, index: usize, facts: &Facts) -> bool {
        let command = self.program.commands[index];
        let Action::Move { user, effect } = command.action else { return false };
        let active = facts.active(command.side);
        let (program, other) = (self.program, active.other_than(user));
        let is_certain = !self.flow.may_be_active(active, user);
        if let Some(other) = other {
            self.findings.report(&rules::BENCHED_POKEMON, command.span, || {
                benched(program, command, user, other, is_certain)
            });
        }
        if effect == Effect::PrintCharacter
            && !is_certain
            && let Some(hp) = self.flow.hp_of(facts, user).filter(|&hp| Int::from(hp).to_char().is_none())
        {
            self.findings.report(&rules::INVALID_CHARACTER, command.span, || {
                Message::new(format!("{}'s HP is no character", abridge(program.name(user))))
                    .label(format!("its HP is always {hp} here"))
                    .help(CHARACTER_RANGE)
                    .always_fails(command.span)
            });
        }
        let prints = matches!(effect, Effect::PrintCharacter | Effect::PrintNumber);
        prints
            || matches!(effect, Effect::ReadCharacter | Effect::ReadNumber)
            || other.is_some()
            || is_certain
    }

    /// The command before `unreached` is reached, so it is a jump or a status move.
    fn unreachable(&mut self, unreached: Range<usize>) {
        let commands = &self.program.commands[unreached.clone()];
        // The language demands a second command in each turn, even after a jump.
        let has_whole_turn = commands.len() > usize::from(unreached.start.is_multiple_of(2)) + 1;
        let first = commands.iter().position(|command| !command.does_nothing());
        let Some(first) = first.or(has_whole_turn.then_some(0)) else { return };
        let (span, last) = (commands[first].span, commands[commands.len() - 1].span);
        let cause = self.program.commands[unreached.start - 1];
        self.findings.report(&rules::UNREACHABLE_CODE, span, || {
            let label = match commands.len() - first - 1 {
                0 => "no run gets here".to_owned(),
                1 => "no run gets here, nor to the next command".to_owned(),
                more => format!("no run gets here, nor to the next {more} commands"),
            };
            let reason = match cause.action {
                Action::Jump(_) => "this jump leaves at once",
                _ => "the HP here always make this skip the next command",
            };
            Message::new("this command never runs")
                .label(label)
                .related(cause.span, reason)
                .never_runs(span.to(last))
        });
    }

    fn endless_loop(&mut self, blocks: &[usize]) {
        let program = self.program;
        let commands = || blocks.iter().flat_map(|&block| self.flow.blocks.commands(block));
        let (Some(first), Some(last)) = (commands().min(), commands().max()) else { return };
        self.findings.report(&rules::ENDLESS_LOOP, program.commands[last].span, || {
            let mut message = Message::new("this loop never ends, and neither reads nor prints")
                .label("always jumps back")
                .help("a status move before the jump can skip it, and so end the loop");
            if first != last {
                let label = format!("the loop starts here, in Turn {}", abridge(program.turn_of(first)));
                message = message.related(program.commands[first].span, label);
            }
            let before = program.commands[last - 1];
            if first + 1 < last && matches!(before.action, Action::Move { effect: Effect::Status(_), .. }) {
                message = message.related(before.span, "the HP here never make this work");
            }
            message
        });
    }
}

fn benched(
    program: &Program,
    command: Command,
    user: PokemonId,
    other: Witness,
    is_certain: bool,
) -> Message {
    let [user, active] = [user, other.pokemon].map(|pokemon| abridge(program.name(pokemon)));
    let trainer = abridge(program.trainer(command.side));
    let mut message = if is_certain {
        Message::new(format!("{user} is on the bench and cannot move"))
            .label(format!("{trainer} has {active} in battle"))
            .always_fails(command.span)
    } else {
        Message::new(format!("{user} may be on the bench"))
            .label(format!("on one path, {trainer} has {active} in battle"))
    };
    let since = program.commands[other.since as usize];
    message = message.related(
        since.span,
        match since.action {
            Action::Move { .. } => format!("{active} is in battle here"),
            _ => format!("{active} comes in here"),
        },
    );
    if let Some(via) = other.via.map(|via| program.commands[via as usize]) {
        message = message.related(
            via.span,
            match via.action {
                Action::Jump(_) => format!("{active} is still in battle at this jump"),
                _ => "this can skip the switch after it".to_owned(),
            },
        );
    }
    message.help(format!("switch first: `{trainer}: That's enough! Go {user}!`"))
}
