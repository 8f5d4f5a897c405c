use super::{BENCH, tape};
use crate::dialect::parappa::state::State;
use crate::limit::MAX_STACK_HEIGHT;
use crate::{Ending, Limit, Outcome, RunOptions};

fn printed(values: &[u8], input: &[u8]) -> Vec<u8> {
    let outcome = BENCH.run(&tape(values), input);
    assert_eq!(outcome.ending, Ending::Finished);
    outcome.output
}

fn stopped_after(text: &str, steps: u64) -> Outcome {
    BENCH.run_with(text, "x", &RunOptions { max_steps: Some(steps), ..RunOptions::default() })
}

fn state(outcome: &Outcome) -> [&str; 2] {
    [0, 1].map(|part| outcome.state[part].1.as_str())
}

#[test]
fn print_takes_the_low_byte_of_the_top() {
    assert_eq!(printed(&[0, 2, 1, 3, 16], b""), [11]);
    assert_eq!(printed(&[13, 12, 12, 15, 3, 16], b""), [254]);
    assert_eq!(printed(&[4, 2, 3, 16], &[250]), [4]);
}

#[test]
fn the_end_of_input_leaves_the_top_alone_or_halts() {
    let values = [4, 3, 1, 4, 3, 16];
    assert_eq!(printed(&values, b"a"), b"ab");
    let outcome =
        BENCH.run_with(&tape(&values), "a", &RunOptions { halt_on_eof: true, ..RunOptions::default() });
    assert_eq!((outcome.ending, &outcome.output[..]), (Ending::EndOfInput, &b"a"[..]));
}

#[test]
fn the_stack_has_zeros_without_end() {
    assert_eq!(printed(&[2, 6, 1, 3, 9, 3, 9, 9, 3, 1, 6, 9, 3, 16], b""), [1, 10, 0, 1]);
}

#[test]
fn a_test_that_holds_skips_one_cell_within_its_round() {
    assert_eq!(printed(&[10, 2, 1, 3, 16], b""), [1]);
    assert_eq!(printed(&[11, 2, 1, 3, 16], b""), [11]);
    assert_eq!(printed(&[0, 10, 2, 1, 3, 16], b""), [11]);
    assert_eq!(printed(&[0, 11, 2, 1, 3, 16], b""), [1]);
    assert_eq!(BENCH.run(&tape(&[10, 2, 16]), "").steps, 1);
}

#[test]
fn a_test_that_is_skipped_onto_does_not_skip() {
    assert_eq!(printed(&[10, 2, 10, 1, 3, 16], b""), [1]);
    assert_eq!(printed(&[10, 2, 11, 1, 3, 16], b""), [1]);
    assert_eq!(printed(&[0, 11, 2, 11, 1, 3, 16], b""), [1]);
}

/// The values that make a difference when `jump` lands on them, in the round after `setup`.
fn acting_landings(setup: &[u8], jump: u8) -> Vec<u8> {
    let outcome = |landing| {
        let text = tape(&[&[1, 6, 2], setup, &[jump, 13, landing, 13, 13, 13, 13]].concat());
        let steps = setup.len() as u64 + 4;
        let outcome = stopped_after(&text, steps);
        let next = outcome.place.map(|place| text[place.range().start..].matches('□').count());
        (outcome.output, outcome.state, outcome.random_draws, outcome.ending, next)
    };
    let at_rest = outcome(10);
    assert_eq!((at_rest.1[1].1.as_str(), at_rest.4), ("[1 10]", Some(4)));
    (0..=16).filter(|&landing| outcome(landing) != at_rest).collect()
}

#[test]
fn only_some_cells_act_when_a_jump_lands_on_them() {
    assert_eq!(acting_landings(&[12, 12], 5), [6, 7, 8, 9, 12, 13, 14, 15, 16]);
    assert_eq!(acting_landings(&[0, 0], 8), [9, 12, 13, 14, 15, 16]);
}

#[test]
fn a_jump_of_no_length_goes_on() {
    assert_eq!(printed(&[5, 8, 3, 16], b""), [0]);
}

#[test]
fn random_pops_cover_the_accumulators_size_less_one() {
    let tops = |accumulator: &[u8]| {
        let text = tape(&[&[0, 15, 0, 15, 0, 15, 0, 15, 13], accumulator, &[7, 3, 16]].concat());
        let run = |seed| BENCH.run_with(&text, "", &RunOptions { seed: Some(seed), ..RunOptions::default() });
        (0..30).map(|seed| run(seed).output[0]).collect::<std::collections::BTreeSet<u8>>()
    };
    assert_eq!(tops(&[]), [4].into());
    assert_eq!(tops(&[0]), [4].into());
    assert_eq!(tops(&[0, 0, 0]), [2, 3, 4].into());
    assert_eq!(tops(&[12, 12]), [3, 4].into());
    assert_eq!(tops(&[0; 6]), [0, 1, 2, 3, 4].into());
}

#[test]
fn any_number_of_pops_is_quick() {
    let mut state = State { accumulator: 0, top: 3, below: vec![1, 2] };
    state.pop(u64::MAX);
    assert_eq!((state.top, state.below.len()), (0, 0));
}

#[test]
fn each_cell_before_the_tape_takes_a_round_and_counts_up() {
    // The 5 in cell 3 jumps to cell -7.
    let text = format!("·{}", tape(&[2, 14, 5]));
    let before = stopped_after(&text, 8);
    assert_eq!((state(&before), before.place.unwrap().range()), (["15", "[10]"], 0..0));
    assert_eq!(state(&stopped_after(&text, 10)), ["16", "[11]"]);
}

#[test]
fn a_round_beyond_the_last_cell_fails_and_is_counted() {
    let outcome = BENCH.run(&tape(&[2, 3]), "");
    assert_eq!((outcome.ending, outcome.steps, &outcome.output[..]), (Ending::Failed, 3, &b"\n"[..]));
    assert_eq!(BENCH.run("", "").ending, Ending::Failed);
    insta::assert_snapshot!(
        BENCH.failure(&tape(&[2, 3]), "") + &BENCH.failure(&tape(&[2, 14, 6, 8, 16]), "")
    );
}

#[test]
fn a_limit_names_its_cell() {
    let note = |steps| stopped_after(&tape(&[2, 14, 5]), steps).errors.diagnostics[0].message.notes.concat();
    assert_eq!(note(2), "cell 3 is 5 (jump back by the accumulator)");
    assert!(note(3).starts_with("the pointer is outside the written tape"));
}

#[test]
fn zeros_at_the_bottom_do_not_show() {
    assert_eq!(state(&BENCH.run(&tape(&[6, 6, 1, 6, 16]), "")), ["0", "[1 0]"]);
    assert_eq!(state(&BENCH.run(&tape(&[6, 6, 16]), "")), ["0", "[0]"]);
}

#[test]
fn tall_stacks_are_abridged_yet_differ() {
    let described =
        |lowest| State { accumulator: 0, top: 0, below: [vec![lowest], vec![7; 1000]].concat() }.describe();
    assert_ne!(described(1), described(2));
    assert!(described(1)[1].1.starts_with("[… 7 7 7 7 7 7 7 7 0] (1002 numbers, hash "));
}

#[test]
fn the_push_that_exceeds_the_limit_changes_nothing() {
    let mut state = State { accumulator: 0, top: 0, below: vec![0; MAX_STACK_HEIGHT - 1] };
    assert_eq!((state.push(1), state.push(2)), (Ok(()), Err(Limit::StackHeight)));
    assert_eq!((state.top, state.below.len()), (1, MAX_STACK_HEIGHT));
}

#[test]
fn a_trace_follows_the_pointer() {
    insta::assert_snapshot!(BENCH.trace(&tape(&[10, 1, 2, 0, 0, 8, 1, 3, 8, 1, 15, 11, 1, 16]), ""));
}
