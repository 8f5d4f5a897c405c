//! The engines on programs that are larger, or run longer, than any generated one.

mod arrays;
mod functions;
mod integers;
mod rows;
mod scripts;

use std::fmt::Write;

use pokekit::{Dialect, Document, Ending, Engine, Limit, Outcome, RunOptions};

use crate::harness::Folder;

/// The outcome without a step limit, once the engines have agreed on it and at several limits.
#[track_caller]
fn agreed(dialect: Dialect, text: &str, input: &str) -> Outcome {
    let document = Document::parse(text, dialect).unwrap();
    let run = |max_steps| agreed_within(&document, input, max_steps);
    let whole = run(None);
    run(Some(whole.steps / 3));
    run(Some(whole.steps - 1));
    whole
}

#[track_caller]
fn agreed_within(document: &Document<'_>, input: &str, max_steps: Option<u64>) -> Outcome {
    let [reference, optimized, vm] = [Engine::Reference, Engine::Optimized, Engine::Vm].map(|engine| {
        let mut options = RunOptions::default();
        (options.engine, options.max_steps, options.seed) = (engine, max_steps, Some(1));
        document.run(input.as_bytes(), &options)
    });
    assert_eq!([&optimized, &vm], [&reference; 2], "with at most {max_steps:?} steps");
    reference
}

#[track_caller]
fn assert_ir_has(dialect: Dialect, text: &str, part: &str) {
    Folder::new()
        .run(&format!("pokerun --dialect {dialect} --emit ir -"))
        .stdin(text)
        .stdout_has(part)
        .check();
}

/// Runs the body 40,000 times, with the count in key 9. `LATE { … }` runs in round 39,000 alone.
fn counted(start: &str, body: &str, end: &str) -> String {
    let body = body.replace("LATE", "9 load 39000 ==");
    format!("{start} 9 0 store {{ 9 load 40000 < }} {{ {body} 9 9 load 1 + store }} while {end}")
}

#[track_caller]
fn assert_prints(text: &str, expected: &str) {
    let output = agreed(Dialect::PokeStack, text, "").output;
    assert_eq!(String::from_utf8_lossy(&output).trim_end(), expected, "{text}");
}

/// Runs a TextPCG script 30,000 times.
#[track_caller]
fn assert_repeated_script_prints(text: &str, expected: &str) {
    let document = Document::parse(text, Dialect::TextPcg).unwrap();
    for engine in [Engine::Reference, Engine::Optimized, Engine::Vm] {
        let mut options = RunOptions::default();
        (options.engine, options.repeat) = (engine, 30_000);
        let output = document.run(&[][..], &options).output;
        assert_eq!(String::from_utf8_lossy(&output), expected, "{engine:?}: {text}");
    }
}

#[test]
fn a_long_pokepl_program_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nNAME MUK LIKE MUK JOIN 'a'\nOKAY\n";
    let start = "WILD MEW APPEARED\nWILD MUK APPEARED\nLEVEL MEW 1\nNAME MUK ''\n";
    let text = format!("{start}{}MEW USED GROWL\nWILD MUK APPEARED\n", round.repeat(2000));
    let outcome = agreed(Dialect::PokePl, &text, "");
    assert_eq!((&outcome.output[..], outcome.ending), (&b"4001\n"[..], Ending::Failed));
}

#[test]
fn a_battle_with_too_many_possible_pairs_takes_the_general_path() {
    const ROSTER: usize = 40;
    let roster =
        |letter: char| (0..ROSTER).fold(String::new(), |names, index| names + &format!("{letter}{index}\n"));
    let mut text = format!("Trainer 1: Red\n{}Trainer 2: Blue\n{}", roster('R'), roster('B'));
    text += "Battle Start!\nTurn 0:\nRed: R0 Go!\nBlue: B0 Go!\n";
    let mut turns = 1..;
    let mut turn = |first: &str, second: &str| {
        writeln!(text, "Turn {}:\n{first}\n{second}", turns.next().unwrap()).unwrap();
    };
    // Each of Blue's switches may be skipped, so any of its Pokémon may face each of Red's.
    for index in 1..ROSTER * 4 {
        let (red, blue) = (format!("R{}", index * 7 % ROSTER), format!("B{}", index % ROSTER));
        let action = ["Absorb", "Lear", "Dragon Rage", "Skill Swap", "Fissure"][index % 5];
        turn(&format!("Red: That's enough! Go {red}!"), "Blue uses Potion!");
        turn(&format!("{red} uses {action}!"), "Blue uses Max Potion!");
        turn(&format!("{red} uses Barrier!"), "Blue tried to run away! You can't run from a trainer battle!");
        let status = ["Blizzard", "Thunder Wave", "Sing"][index % 3];
        turn(&format!("{red} uses {status}!"), &format!("Blue: That's enough! Go {blue}!"));
    }
    turn("R1 uses Splash!", "Blue uses Potion!");
    text += "Battle End!\nWinner: Red\n";
    assert_ir_has(Dialect::PokeBattle, &text, "guard.word.equal");
    let outcome = agreed(Dialect::PokeBattle, &text, &"9223372036854775807 -8 ".repeat(ROSTER));
    assert!(outcome.errors.diagnostics[0].message().contains("R1 is on the bench"), "{outcome:?}");
}

#[test]
fn a_loop_too_large_for_the_graph_passes_runs_alike() {
    let round = "IS MEW WEAKER THAN 9000?\nLEVEL MEW LIKE MEW WITH 2\nOKAY\n";
    let start = "WILD MEW APPEARED\nLEVEL MEW 1\nBATTLE MEW WEAKER THAN 9000\n";
    let text = format!("{start}{}OKAY\nMEW USED GROWL\n", round.repeat(15_000));
    assert_eq!(agreed(Dialect::PokePl, &text, "").output, b"9001\n");
}

/// Each runs long enough for the default engine to compile it, and only then meets its rare case.
#[test]
fn hot_loops_keep_their_meaning_in_rare_cases() {
    let count = |body: &str| format!("9 0 store {{ 9 load 150000 < }} {{ {body} 9 9 load 1 + store }} while");
    for (text, output) in [
        (format!("9223372036854635808 {} outi", count("1 +")), "9223372036854785808"),
        (format!("0 {} outi", count("140000 9 load - dup 7 / 7 * - +")), "450003"),
        (
            format!(
                "1 0 store 7000000 0 store {} 1 load outi",
                count("9 load 140000 < 6999999 * 1 + dup load 1 + store")
            ),
            "10000",
        ),
        // The factors outgrow 31 bits, and then their product outgrows 64.
        (format!("0 {} outi", count("pop 9 load 22000 * dup *")), "10889854800484000000"),
        (format!("0 {} outi", count("pop 140000 9 load - dup 3 * * 0 swap -")), "-299940003"),
        // A big integer follows many small ones.
        (
            format!("[ {} 18446744073709551616 5 ] 0 swap {{ + }} fold outi", count("9 load")),
            "18446744084959476621",
        ),
        // An array grows while a loop reads it.
        (format!("[ 0 ] {} 150000 get outi", count("dup dup len 1 - get 1 + append")), "150000"),
    ] {
        assert_eq!(agreed(Dialect::PokeStack, &text, "").output, output.as_bytes(), "{text}");
    }
}

#[test]
fn a_function_that_is_copied_into_its_caller_can_be_replaced() {
    let start = "2 { 100 + } store 1 { 1 + } store 0";
    let text = counted(start, "1 load exec LATE { 1 2 load store } { } ifelse", "");
    assert_ir_has(Dialect::PokeStack, &text, "expectcode");
    assert_prints(&text, "138901");
    let text = counted(start, "1 load exec LATE { 1 2 store } { } ifelse", "");
    assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
}

#[test]
fn a_function_that_is_replaced_inside_a_copy_returns_through_each_caller() {
    let start = "4 { 100 + } store 1 { 1 + } store 2 { 1 { 1 load exec 2 + } { } ifelse } store
        3 { [ 1 2 ] { pop 2 load exec } fold 4 + } store 0";
    let text = counted(start, "3 load exec LATE { 1 4 load store } { } ifelse", "");
    assert_prints(&text, "597802");
    for replacement in ["1 2 store", "1 { pop pop } store"] {
        let text = counted(start, &format!("3 load exec LATE {{ {replacement} }} {{ }} ifelse"), "");
        assert_eq!(agreed(Dialect::PokeStack, &text, "").ending, Ending::Failed);
    }
}

#[test]
fn a_function_that_is_copied_into_its_caller_counts_toward_the_depth() {
    let text = "1 { } store 0 { 1 load exec 0 load exec } store 0 load exec";
    let outcome = Document::parse(text, Dialect::PokeStack).unwrap().run(b"", &RunOptions::default());
    assert_eq!((outcome.ending, outcome.steps), (Ending::Limit(Limit::CallDepth), 9 + 6 * 9_999_999 + 3));
}

#[test]
fn sums_and_products_of_comparisons_branch_as_numbers_do() {
    for (test, count) in [
        ("9 load 2 < 9 load 39990 > +", "11"),
        ("9 load 2 > 9 load 39990 < *", "39987"),
        ("9 load 2 < 9 load 39990 > 9 load 39995 < * +", "6"),
        ("9 load 39990 > 9 load 39995 > -", "5"),
    ] {
        assert_prints(&counted("0", &format!("{test} {{ 1 + }} {{ }} ifelse"), ""), count);
    }
}

/// The texts reach every length around the limits of a short one, and earlier ones are still held.
#[test]
fn a_hot_loop_joins_texts_of_any_length() {
    let round = |tail: &str| {
        format!(
            r#"(set 0 (+ (get 0) 1)); (if (= (get 0) 1) (set 1 "é"));
            (if (< (get 0) 29900) (set 1 "é") (set 1 (+ (get 1) "x")));
            (set 2 (+ (get 1) {tail})); (set 3 (+ "<" (get 2) ">"));
            (if (> (get 0) 29898) (set main_text (+ (get main_text) (get 1) "," (get 2) "," (get 3) ";")));"#
        )
    };
    for (tail, expected) in
        [("(get 1)", None), ("\"\"", Some("")), ("\"a tail of 18 bytes\"", Some("a tail of 18 bytes"))]
    {
        let line = |length: usize| {
            let head = format!("é{}", "x".repeat(length));
            let joined = format!("{head}{}", expected.unwrap_or(&head));
            format!("{head},{joined},<{joined}>;")
        };
        assert_repeated_script_prints(&round(tail), &(0..=101).map(line).collect::<String>());
    }
}

#[test]
fn a_hot_loop_chooses_between_numbers_of_any_size() {
    // Key 2 has the last remainder above 3. From round 30,000 on, key 3 has a number beyond 64 bits.
    let text = "1 0 store 2 0 store 3 5 store 4 0 store
        { 1 load 40000 < } {
          5 1 load dup 7 / 7 * - store
          5 load 3 > { 2 5 load store } { } ifelse
          5 load 2 < { 3 load } { 2 load } ifelse 4 load + 4 swap store
          1 load 30000 == { 3 4294967296 dup * store } { } ifelse
          1 1 load 1 + store
        } while 4 load outi";
    let (mut kept, mut sum) = (0, 0_i128);
    for round in 0..40_000 {
        kept = if round % 7 > 3 { round % 7 } else { kept };
        sum += if round % 7 >= 2 {
            kept
        } else if round > 30_000 {
            1 << 64
        } else {
            5
        };
    }
    assert_eq!(agreed(Dialect::PokeStack, text, "").output, sum.to_string().as_bytes());
}

/// Key 2 has a number below 101 that follows no short pattern, so both arms are computed in each round.
#[test]
fn an_arm_that_is_not_taken_has_no_effect() {
    let draw = "2 2 load 37 * dup 101 / 101 * - store";
    let low_rounds = std::iter::successors(Some(37), |x| Some(x * 37 % 101)).take(40_000).filter(|&x| x < 50);
    let low_rounds = low_rounds.count().to_string();
    for (start, body) in [
        ("", "2 load 50 < { 1 1 load 1 + store } { } ifelse"),
        // The sum would overflow whenever it is not wanted.
        (
            "",
            "2 load 50 < 1 - -9223372036854775807 * 2 load 50 < { 1 + } { pop 0 } ifelse 1 load + 1 swap store",
        ),
        // So would the addend be no number.
        (
            "3 1 store",
            "LATE { 3 [ ] store } { } ifelse 2 load 50 < { 3 1 store } { } ifelse
            2 load 50 < { 1 1 load 3 load + store } { } ifelse",
        ),
    ] {
        let text = counted(&format!("1 0 store 2 1 store {start}"), &format!("{draw} {body}"), "1 load outi");
        assert_prints(&text, &low_rounds);
    }
}

/// Key 2 has a number below 101 that follows no short pattern.
#[test]
fn an_arm_may_set_several_variables() {
    let draw = "2 2 load 37 * dup 101 / 101 * - store";
    let swap = "2 load 50 < { 3 load 3 4 load store 4 swap store 5 2 load store } { } ifelse";
    let body = format!("{draw} {swap} 1 1 load 3 load 2 * 4 load - 5 load + + store");
    let (mut number, mut pair, mut last, mut sum) = (1, (7, 11), 0, 0);
    for _ in 0..40_000 {
        number = number * 37 % 101;
        if number < 50 {
            (pair, last) = ((pair.1, pair.0), number);
        }
        sum += pair.0 * 2 - pair.1 + last;
    }
    let start = "1 0 store 2 1 store 3 7 store 4 11 store 5 0 store";
    assert_prints(&counted(start, &body, "1 load"), &sum.to_string());
}

/// Only a single run of `pokerun` compiles on a second thread. The shortest of these end before that is done.
#[test]
fn a_run_goes_on_while_its_code_is_compiled() {
    for rounds in [30_000_u64, 100_000, 3_000_000] {
        let text = format!("0 {rounds} {{ dup }} {{ dup rot3 + swap 1 - }} while pop");
        let sum = format!("{}\n", rounds * (rounds + 1) / 2);
        Folder::new().run("pokerun --dialect pokestack -").stdin(text).stdout(&sum).check();
    }
}

/// Each script counts its runs in register 0, and shows register 1 at the end.
#[test]
fn a_comparison_or_a_constant_may_be_any_operand() {
    let start = "1 [ 5 7 ] store 5000000 0 store -1000 0 store 0";
    for (body, expected) in [
        ("9 load 100 < -", "-100"),
        ("1 load 9 load 100 < get +", "200200"),
        ("1 1 load 9 load 100 < 0 put store 1 load 0 get +", "100"),
        ("1 1 load 3 9 load 100 < put store 1 load 0 get +", "120200"),
        ("1 1 load 9 load 100 < append store 1 load 9 load 2 + get +", "100"),
        ("9 load 20 + 9 load 100 < store 9 load 20 + load +", "100"),
        (r#""abc" len + "abc" 1 get +"#, "4040000"),
        ("5000000 5000000 load 2 + store pop 5000000 load", "80000"),
        ("-1000 load + -1000 3 store", "119997"),
    ] {
        assert_prints(&counted(start, body, ""), expected);
    }
}

#[test]
fn a_hot_loop_writes_characters_of_any_width() {
    assert_prints(&counted("", r#""aé│😀" { outa } fold 1078 outa"#, ""), &"aé│😀ж".repeat(40_000));
    let surrogate = agreed(Dialect::PokeStack, &counted("", "LATE { 55296 } { 233 } ifelse outa", ""), "");
    assert_eq!((surrogate.output, surrogate.ending), ("é".repeat(39_000).into_bytes(), Ending::Failed));
}

#[test]
fn an_array_under_a_far_key_changes_alone() {
    for key in ["65279", "100000", "50000000", "-70000"] {
        let body =
            format!("{key} {key} load dup 0 get 1 + 0 put store LATE {{ 1 {key} load store }} {{ }} ifelse");
        let text = counted(&format!("{key} [ 0 ] store"), &body, &format!("1 load {key} load"));
        assert_prints(&text, "[ 39001 ],[ 40000 ]");
    }
}

#[test]
fn a_function_may_loop_with_the_blocks_that_it_gets() {
    let start = "1 { fold } store 2 { while } store 3 { map } store 0";
    for (body, expected) in [
        ("[ [ 1 2 ] [ 3 ] ] { { + } 1 load exec } 1 load exec", "240000"),
        ("4 3 store { 4 load } { 4 load + 4 4 load 1 - store } 2 load exec", "240000"),
        ("[ 1 2 ] LATE { { 5 * } } { { } } ifelse 3 load exec 1 get +", "80008"),
    ] {
        assert_prints(&counted(start, body, ""), expected);
    }
}

#[test]
fn a_step_limit_inside_a_written_text_leaves_its_start_on_the_stack() {
    let text =
        format!("2 {{ dup }} {{ \"{}é!\" {{ outa }} fold [ -1 2 ] pop 1 - }} while", "long ".repeat(10));
    let document = Document::parse(&text, Dialect::PokeStack).unwrap();
    for max_steps in 0..agreed_within(&document, "", None).steps {
        agreed_within(&document, "", Some(max_steps));
    }
}

#[test]
fn a_hot_loop_draws_the_same_numbers_from_ranges_that_take_turns() {
    let text = "WILD MEW APPEARED\nWILD MUK APPEARED\nWILD ABRA APPEARED\nWILD ONIX APPEARED\nLEVEL MEW 0\nLEVEL ABRA 0
        BATTLE MEW WEAKER THAN 200000
        MUK USED METRONOME ON 128
        ONIX USED METRONOME ON MUK
        MUK USED METRONOME ON 7
        LEVEL ABRA LIKE ABRA WITH ONIX WITH MUK
        MEW LEVELED UP
        OKAY
        ABRA USED GROWL\n";
    let output = agreed(Dialect::PokePl, text, "").output;
    let mean = String::from_utf8_lossy(&output).trim().parse::<f64>().unwrap() / 200_000.0;
    assert!((mean - 35.5).abs() < 0.5, "{mean}");
}

/// Each round pushes `A` and `B`, pops some, prints the top and jumps back. Far enough down there are only zeros.
#[test]
fn a_hot_loop_pops_a_random_count() {
    for (accumulator, printed) in
        [(&[][..], "B"), (&[0], "B"), (&[12; 2], "AB"), (&[0; 9], "\0AB"), (&[14], "\0AB")]
    {
        let push_a = [6, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1];
        let mut cells = [&[13, 13][..], &push_a, &push_a, &[1], accumulator, &[7, 3]].concat();
        cells.resize(42, 13);
        cells.extend([6, 2, 2, 2, 2, 2, 14, 9, 5]);
        let text: String = cells.into_iter().flat_map(|value| ["□".to_owned(), "·".repeat(value)]).collect();
        let document = Document::parse(&text, Dialect::PaRappa).unwrap();
        let mut output = agreed_within(&document, "", Some(1_000_000)).output;
        output.sort_unstable();
        output.dedup();
        assert_eq!(output, printed.as_bytes(), "{accumulator:?}");
    }
}

#[test]
fn recursion_goes_ten_million_deep_and_no_further() {
    let document = Document::parse("0 { 0 load exec } store 0 load exec", Dialect::PokeStack).unwrap();
    let outcome = document.run(b"", &RunOptions::default());
    assert_eq!((outcome.ending, outcome.steps), (Ending::Limit(Limit::CallDepth), 30_000_006));
}

#[test]
#[cfg(all(feature = "native", target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
fn machine_code_is_never_writable() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};

    // `stack` tells the test that the run has begun, and `read` then waits.
    let folder = Folder::new().with("a.pokes", "stack read");
    let mut command = Command::new(env!("CARGO_BIN_EXE_pokerun"));
    command.args(["--isolated", "--engine", "native"]).arg(folder.path("a.pokes"));
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    let maps = std::fs::read_to_string(format!("/proc/{}/maps", child.id())).unwrap();
    child.stdin.take().unwrap().write_all(b"1\n").unwrap();
    assert!(child.wait().unwrap().success());
    let is_generated = |line: &str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
    assert!(maps.lines().any(is_generated) && !maps.contains(" rwx"), "{maps}");
}
