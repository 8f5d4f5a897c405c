use super::PaRappa;
use crate::dialect::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::PaRappa);

#[test]
fn generated_tapes_do_real_work() {
    BENCH.exercise_generator(PaRappa, 200);
}

#[test]
fn each_rule_has_examples() {
    insta::assert_snapshot!(BENCH.rule_examples());
}
