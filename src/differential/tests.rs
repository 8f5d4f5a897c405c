use super::{
    Catalog, Failing, Mismatch, Oracle, Recipe, Run, Shrinker, Steering, Tally, Trial, catching_panics,
    examine_law, fuzz,
};
use crate::dialect::Dialect;
use crate::runtime::Ending;

/// Shrinks the first generated trial of which `is_faulty` holds.
fn shrunk(dialect: Dialect, is_faulty: impl Fn(&Trial) -> bool) -> Trial {
    let judge = |trial: &Trial| is_faulty(trial).then(|| Mismatch::new(Oracle::Engines, "faulty"));
    let mut all = (0..).map(|number| Recipe::seeded(dialect, 0, number, 0));
    let recipe = all.find(|recipe| recipe.trial().text.len() > 300 && is_faulty(&recipe.trial())).unwrap();
    let failing = Failing { mismatch: judge(&recipe.trial()).unwrap(), trial: recipe.trial() };
    Shrinker::new(failing, 1500, &judge).shrink(Some(&recipe)).trial
}

#[test]
fn a_fault_shrinks_to_a_few_lines_in_every_dialect() {
    for &dialect in Dialect::ALL {
        let fails = |trial: &Trial| Run::reference(trial).unwrap().outcome.ending == Ending::Failed;
        let trial = shrunk(dialect, fails);
        assert!(fails(&trial) && trial.text.lines().count() <= 18, "{}", trial.text);
    }
}

#[test]
fn a_battle_loses_the_words_that_its_fault_does_not_need() {
    let prints_a_minus = |trial: &Trial| {
        let outcome = Run::reference(trial).unwrap().outcome;
        outcome.ending == Ending::Finished && outcome.output.contains(&b'-')
    };
    let trial = shrunk(Dialect::PokeLang, prints_a_minus);
    assert!(
        prints_a_minus(&trial) && trial.short_form().unwrap().1.split(' ').count() <= 6,
        "{}",
        trial.text
    );
}

#[test]
fn a_fault_that_needs_both_spellings_shrinks_by_the_generators_recipe() {
    let trial = shrunk(Dialect::PaRappa, |trial| trial.respelt.as_ref().is_some_and(|it| it.contains('△')));
    assert!(trial.respelt.unwrap().contains('△') && trial.text.chars().count() < 100, "{}", trial.text);
}

#[test]
fn every_construct_is_read_back_from_a_small_case() {
    // These need randomness or files, so no other interpreter can be held to them.
    const INCOMPARABLE: [&str; 3] = ["METRONOME", "MIMIC", "ROAR"];
    for &dialect in Dialect::ALL {
        let all = &Catalog::of(dialect).all;
        let steering = Steering { dialect, seed: 0, avoided: Vec::new() };
        let mut missing: Vec<_> = all.iter().copied().filter(|name| !INCOMPARABLE.contains(name)).collect();
        for number in 0..12 * all.len() {
            if missing.contains(&all[number % all.len()]) {
                let profile = steering.comparison_case(number as u64).unwrap().0.profile().unwrap();
                missing.retain(|name| !profile.exercised.contains(name));
            }
        }
        assert_eq!(missing, [""; 0], "{dialect}");
    }
}

#[test]
fn the_first_cases_are_small_and_plainly_spelt() {
    for &dialect in Dialect::ALL {
        for number in 0..5 {
            let (trial, _) =
                Steering { dialect, seed: 1, avoided: Vec::new() }.comparison_case(number).unwrap();
            let used = trial.profile().unwrap().used;
            let spellings = Catalog::of(dialect).vocabulary.spellings;
            assert!(
                used.len() <= 20 && !used.iter().any(|name| spellings.contains(name)),
                "{used:?}\n{}",
                trial.text
            );
        }
    }
}

#[test]
fn the_laws_hold() {
    for &dialect in Dialect::ALL {
        for number in 0..60 {
            if let Some(Failing { trial, mismatch }) =
                examine_law(dialect, &Recipe::seeded(dialect, 0, number, 0).bytes)
            {
                panic!("{mismatch}{}", trial.text);
            }
        }
    }
}

#[test]
fn a_panic_becomes_a_mismatch_with_its_place_and_message() {
    let mismatch = catching_panics(|| panic!("out of {}", "PP")).unwrap_err();
    assert!(mismatch.problem.starts_with(&format!("pokekit panics at {}:", file!())), "{mismatch}");
    assert_eq!(mismatch.evidence, [("message", "out of PP".to_owned())]);
}

#[test]
fn the_median_is_that_of_all_tallies_added() {
    let tally_of = |steps: &[u64]| {
        let mut tally = Tally::default();
        for &steps in steps {
            tally.count(&crate::Outcome { steps, ..crate::Outcome::invalid(crate::Report::default()) }, []);
        }
        tally
    };
    let mut tally = tally_of(&[1, 900, 1]);
    tally.add(tally_of(&[40, 7000]));
    assert_eq!((tally.median_steps(), tally.ended("invalid"), tally.ended("normal")), (40, 5, 0));
}

#[test]
fn the_fuzz_targets_pass_on_damaged_programs_and_on_few_bytes() {
    for (&dialect, first) in Dialect::ALL.iter().zip(0..) {
        for number in 0..5 {
            let recipe = Recipe::seeded(dialect, 1, number, 0);
            let text = recipe.trial().damaged().text;
            for target in [fuzz::parse, fuzz::format, fuzz::check, fuzz::pasted] {
                target(text.as_bytes());
            }
            fuzz::differential(&[&[first, 2 * number as u8], &recipe.bytes[..number as usize * 10]].concat());
        }
    }
}
