use super::TextPcg;
use crate::dialect::Dialect;
use crate::document::testing::Bench;

const BENCH: Bench = Bench(Dialect::TextPcg);

#[test]
fn generated_scripts_pass_the_oracles() {
    BENCH.exercise_generator(TextPcg, 300);
}
