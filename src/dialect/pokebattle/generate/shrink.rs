//! Smaller battles. A turn needs a command from each side, so the rest is packed into turns anew.

use std::ops::Range;

use super::plan::Plan;
use super::spell::{Names, spell};
use crate::dialect::generate::{Candidates, Choices, runs_to_cut};
use crate::dialect::pokebattle::program::{Action, Effect, PokemonId, Program, Side};

enum Edit {
    PlainNames,
    Cut(Range<usize>),
    CutSwitches,
    /// Exchanges this command and the next, if that saves a turn.
    Swap(usize),
    /// Makes this command heal by 1, or damage by 2.
    Weaken(usize),
}

pub(super) fn smaller_battles(program: &Program) -> Candidates {
    let names = Names::of(program);
    let commands = program.commands.iter().map(|command| (command.side, command.action)).collect();
    let plan = Plan { starters: program.starters, commands };
    let count = plan.commands.len();
    let cuts = runs_to_cut(count - 1).map(|run| Edit::Cut(run.start + 1..run.end + 1));
    let edits = ([Edit::PlainNames, Edit::CutSwitches].into_iter().chain(cuts))
        .chain((1..count - 1).map(Edit::Swap))
        .chain((1..count).map(Edit::Weaken));
    Candidates::new(edits.collect(), move |edit| {
        let mut plan = edited(&plan, edit)?;
        let names = without_unused(&mut plan, &names);
        let names = if matches!(edit, Edit::PlainNames) { Names::plain(names.roster_sizes()) } else { names };
        Some(spell(&mut Choices::new(&[]), &plan, &names))
    })
}

fn edited(plan: &Plan, edit: &Edit) -> Option<Plan> {
    let mut plan = plan.clone();
    match *edit {
        Edit::PlainNames => {}
        Edit::Cut(ref run) => plan = repacked(&plan, |index, _| run.contains(&index)),
        Edit::CutSwitches => plan = repacked(&plan, |_, action| matches!(action, Action::Switch(_))),
        Edit::Swap(index) => {
            plan.commands.swap(index, index + 1);
            return Some(repacked(&plan, |_, _| false))
                .filter(|new| new.commands.len() < plan.commands.len());
        }
        Edit::Weaken(index) => match &mut plan.commands[index].1 {
            Action::Heal(level) => *level = 1,
            Action::Move { effect: Effect::Damage(level), .. } => *level = 2,
            _ => return None,
        },
    }
    Some(plan)
}

/// The plan without the commands that `is_cut` picks, and with no more fillers than it needs.
fn repacked(plan: &Plan, is_cut: impl Fn(usize, Action) -> bool) -> Plan {
    let kept = || plan.commands.iter().enumerate().filter(|&(index, &(_, action))| !is_cut(index, action));
    let is_target = |index: usize| kept().any(|(_, &(_, action))| action == Action::Jump(index as u32));
    let (mut new, mut new_indices) = (Plan::new(plan.starters), vec![0; plan.commands.len()]);
    let mut has_lost_a_switch = false;
    for (index, &(side, mut action)) in plan.commands.iter().enumerate().skip(1) {
        if index % 2 == 1 && is_target(index) {
            new_indices[index] = new.next_turn();
        }
        let may_be_skipped =
            matches!(new.commands[..], [.., (_, Action::Move { effect: Effect::Status(_), .. })]);
        let is_filler = matches!(action, Action::RunAway | Action::Move { effect: Effect::Nothing, .. });
        if is_cut(index, action) || (is_filler && !may_be_skipped) {
            has_lost_a_switch |= matches!(action, Action::Switch(_));
            continue;
        }
        if let Action::Move { user, .. } = &mut action
            && has_lost_a_switch
        {
            *user = new.last_sent_out(side);
        }
        new.push(side, action);
    }
    let end = new.next_turn();
    for (_, action) in &mut new.commands {
        if let Action::Jump(target) = action {
            *target = new_indices[*target as usize];
        }
    }
    if new.commands.iter().any(|&(_, action)| action == Action::Jump(end)) {
        new.push(Side::First, Action::RunAway);
        new.next_turn();
    }
    new
}

/// Drops the Pokémon that never enter the battle, and numbers the others anew.
fn without_unused(plan: &mut Plan, names: &Names) -> Names {
    let mentions = plan.commands.iter_mut().filter_map(|(_, action)| match action {
        Action::Switch(pokemon) | Action::Move { user: pokemon, .. } => Some(pokemon),
        _ => None,
    });
    let mentions: Vec<&mut PokemonId> = mentions.chain(&mut plan.starters).collect();
    let mut used: Vec<PokemonId> = mentions.iter().map(|pokemon| **pokemon).collect();
    used.sort_unstable();
    used.dedup();
    for pokemon in mentions {
        *pokemon = PokemonId(used.partition_point(|other| other < pokemon) as u32);
    }
    names.only(&used)
}
