use super::{BENCH, DRAFT, battle, opened};
use crate::diagnostic::Category;
use crate::{Ending, RunOptions};

const MINE: &str = "EEVEE uses TACKLE!\n";
const FOES: &str = "Foe RATTATA uses TACKLE!\n";
const MY_SWITCH: &str = "EEVEE! That's enough! Come back!\nGo! EEVEE!\n";
const FOES_SWITCH: &str = "Foe GARY calls back RATTATA!\nFoe GARY sends out RATTATA!\n";

fn broken(sentences: &[&str]) -> Vec<&'static str> {
    BENCH.rules(&opened(&sentences.concat()))
}

#[test]
fn a_turn_is_one_action_from_each_side() {
    assert!(
        broken(&[MINE, FOES, FOES, MINE, MY_SWITCH, FOES, FOES_SWITCH, MY_SWITCH, "?\n", MINE]).is_empty()
    );
    assert!(broken(&[MINE, "*\n", MINE, "*\n", FOES_SWITCH]).is_empty());
    assert_eq!(broken(&[MINE, MINE, FOES, FOES, MINE]), ["turn-order"]);
    assert_eq!(broken(&[MINE, FOES_SWITCH, MY_SWITCH, FOES]), ["turn-order"]);
    assert_eq!(BENCH.rules(&format!("Go! EEVEE!\n{MY_SWITCH}Foe GARY sends out MEW!")), ["turn-order"]);
}

#[test]
fn one_slip_gives_one_finding() {
    let recall = "EEVEE! That's enough! Come back!\n";
    assert_eq!(broken(&["Go! EEVEE!\n", FOES, MINE, FOES]), ["incomplete-switch"]);
    assert_eq!(
        broken(&[recall, FOES, "ONIX uses TACKLE!", FOES, "It's not very effective!"]),
        ["incomplete-switch"]
    );
    assert_eq!(broken(&["ONIX uses TACKLE!", FOES, "ONIX uses TACKLE!", FOES]), ["benched-pokemon"]);
    assert_eq!(broken(&["Foe EEVEE uses TACKLE!", FOES, MINE]), ["benched-pokemon"]);
    assert_eq!(broken(&[&FOES_SWITCH.replace("GARY", "BLUE"), MINE]), ["renamed-foe"]);
    assert_eq!(broken(&[recall, "Go! TOGEPI!", FOES, "TOGEPI uses TACKLE!"]), ["later-species"]);
}

#[test]
fn dropping_any_line_of_a_switch_or_a_remark_gives_one_finding() {
    let text = battle("1 { dup 2 < { 74 } { 92 - } ifelse } store read 1 load exec outi");
    let lines: Vec<&str> = text.lines().collect();
    for dropped in (2..lines.len() - 1).filter(|&index| !lines[index].contains("uses")) {
        let shorter = [&lines[..dropped], &lines[dropped + 1..]].concat().join("\n");
        let found = BENCH.report(&shorter, false).diagnostics;
        let count = found.iter().filter(|found| found.rule.category == Category::GameRule).count();
        assert_eq!(count, 1, "without line {dropped}:\n{}", BENCH.check(&shorter));
    }
}

#[test]
fn either_column_of_learners_and_either_reading_of_types_is_accepted() {
    assert!(BENCH.rules("Go! ARBOK! Foe A sends out MEW! ARBOK uses ACID!").is_empty());
    let quake = |remark| format!("Go! GOLEM! Foe A sends out CHARIZARD! GOLEM uses EARTHQUAKE! {remark}");
    for remark in ["It's super effective!", "It has no effect!"] {
        assert_eq!(BENCH.rules(&quake(remark)), ["stack-underflow"]);
    }
    assert_eq!(BENCH.fix(&quake("It's not very effective!")), quake("It's super effective!"));
}

#[test]
fn fixes_add_change_and_remove_remarks_and_rename() {
    let onix = "Go! EEVEE!\r\nFoe A sends out ONIX!\r\nEEVEE uses TACKLE!";
    assert_eq!(
        BENCH.fix(&format!("{onix} // 95\r\n*")),
        format!("{onix} // 95\r\nIt's not very effective!\r\n*")
    );
    assert_eq!(BENCH.fix(&format!("{onix} *")), format!("{onix} It's not very effective! *"));
    assert_eq!(
        BENCH.fix(&opened(&[MINE, "  It has no effect!\n", FOES].concat())),
        opened(&[MINE, FOES].concat())
    );
    let good = opened(&[FOES_SWITCH, MINE, MINE, FOES].concat());
    let bad = good.replace("EEVEE uses", "ONIX uses").replace("GARY calls", "RED calls");
    assert_eq!([BENCH.fix(&bad), BENCH.fix_unsafely(&bad)], [bad, good.clone()]);
    let brock = good.replace("GARY", "BROCK");
    assert_eq!(BENCH.fix(&brock.replacen("BROCK", "BORCK", 1)), brock);
}

#[test]
fn the_fix_for_an_unlearnt_move_keeps_the_words_and_the_rules() {
    let (mine, foes) = ("EEVEE uses ROCKTHROW! // dup\n", "RATTATA uses LOWKICK!\nIt's super effective!\n");
    for sentences in [
        [MINE, FOES, mine, FOES, MINE],
        [MINE, FOES, FOES, mine, FOES],
        [MINE, foes, FOES, MINE, ""],
        [FOES, mine, "", "", ""],
    ] {
        let text = opened(&sentences.concat());
        for bench in [BENCH, DRAFT] {
            let text = bench.format(&text);
            assert_eq!((bench.rules(&text), bench.fix(&text)), (vec!["unlearnt-move"], text.clone()));
            let fixed = bench.fix_unsafely(&text);
            assert_eq!(bench.check(&fixed), "");
            assert_eq!(bench.canonical(&fixed), bench.canonical(&text));
        }
    }
}

#[test]
fn the_fix_for_an_unlearnt_move_stays_apart_from_the_next_sentence() {
    let text = opened(&[MINE, FOES, FOES, "EEVEE uses ROCKTHROW!", FOES].concat());
    assert_eq!(BENCH.rules(&text), ["unlearnt-move"]);
    assert_eq!(BENCH.check(&BENCH.fix_unsafely(&text)), "");
}

#[test]
fn a_battle_may_end_before_its_last_remark() {
    assert!(BENCH.rules("Go! EEVEE! Foe A sends out ONIX! EEVEE uses TACKLE! // the end").is_empty());
}

#[test]
fn the_draft_knows_no_effectiveness_and_any_species() {
    assert!(
        DRAFT.rules("Go! EEVEE! Foe A sends out ONIX! EEVEE uses TACKLE! * It has no effect!").is_empty()
    );
    assert!(DRAFT.rules("Go! EEVEE! Foe A sends out TOGEPI! EEVEE uses TACKLE!").is_empty());
}

#[test]
fn only_strict_runs_obey_the_referee() {
    let text = opened(&[MINE, MINE].concat());
    assert_eq!(BENCH.output(&text, ""), "19,19\n");
    let strict = RunOptions { strict: true, ..RunOptions::default() };
    assert_eq!(BENCH.run_with(&text, "", &strict).ending, Ending::Invalid);
}
