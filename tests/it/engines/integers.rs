//! Hot loops on negative integers, and on those that outgrow 64 bits.

use num_bigint::BigInt;
use num_integer::Integer;

use super::{assert_prints, counted};

#[test]
fn a_hot_loop_takes_small_and_big_integers_in_turn() {
    type Operation = fn(i128, i128) -> i128;
    let operands: [i128; 7] = [5, -7, 1 << 40, -3, i64::MAX.into(), i64::MIN.into(), -(1 << 63) - 9];
    let list = operands.map(|it| it.to_string()).join(" ");
    let operations: [(&str, Operation); 6] = [
        ("+", |a, b| a + b),
        ("-", |a, b| a - b),
        ("* 99999999999 /", |a, b| (a * b).div_euclid(99_999_999_999)),
        ("/", |a, b| (a * b.signum()).div_euclid(b.abs())),
        ("<", |a, b| (a < b).into()),
        (">= { 2 } { 3 } ifelse", |a, b| if a >= b { 2 } else { 3 }),
    ];
    for (words, operation) in operations {
        let body = format!("1 load 9 load dup 7 / 7 * - get 1 load 9 load 7 / dup 7 / 7 * - get {words} +");
        let sum: i128 =
            (0..40_000).map(|round| operation(operands[round % 7], operands[round / 7 % 7])).sum();
        assert_prints(&counted(&format!("1 [ {list} ] store 0"), &body, ""), &sum.to_string());
    }
}

#[test]
fn a_hot_loop_divides_by_numbers_of_either_sign() {
    let body = "2 9 load dup 7 / 7 * - 2 * 9 - store 3 9 load 20000 - store
        3 load 2 load / + 3 load dup 2 load / 2 load * - +";
    let terms = (0..40_000_i64).map(|round| num_integer::div_mod_floor(round - 20_000, round % 7 * 2 - 9));
    let sum: i64 = terms.map(|(quotient, remainder)| quotient + remainder).sum();
    assert_prints(&counted("0", body, "outi"), &sum.to_string());
    let lowest = "pop LATE { -9223372036854775808 } { 9 load } ifelse -1 / LATE { dup outi } { } ifelse";
    assert_prints(&counted("0", lowest, "pop"), "9223372036854775808");
}

#[test]
fn a_remainder_of_a_negative_number_is_not_negative() {
    for divisor in [64, 7, 1 << 62, i64::MAX] {
        // The last dividends are so low that a multiple of the divisor can overflow.
        let dividend = |round| i128::from(if round < 39_000 { round - 30_000 } else { i64::MIN + round });
        let sum: i128 = (0..40_000).map(|round| dividend(round).rem_euclid(divisor.into())).sum();
        for product in [format!("{divisor} *"), format!("{divisor} swap *")] {
            let start = format!("9 load dup 39000 < {{ -30000 }} {{ {} }} ifelse +", i64::MIN);
            let body = format!("{start} dup {divisor} / {product} - +");
            assert_prints(&counted("0", &body, ""), &sum.to_string());
        }
    }
}

/// Key 1 holds the state, and key 2 the modulus.
#[test]
fn a_random_generator_keeps_its_state_at_any_width() {
    let power = |exponent: u32| BigInt::from(1) << exponent;
    let factor = BigInt::from(0xd134_2543_de82_ef95_u64);
    for modulus in [power(48), power(61) - 1, power(63), power(64), power(64) - 59, power(65), power(128) - 1]
    {
        let (mut state, mut sum) = (BigInt::from(1), BigInt::from(0));
        for _ in 0..40_000 {
            state = (state * &factor + 11) % &modulus;
            sum += &state / 1000;
        }
        for written in [modulus.to_string(), "2 load".to_owned()] {
            let next = format!("1 load {factor} * 11 + dup {written} / {written} * -");
            let body = format!("1 {next} store 1 load 1000 / +");
            assert_prints(&counted(&format!("1 1 store 2 {modulus} store 0"), &body, ""), &sum.to_string());
        }
    }
}

#[test]
fn wide_arithmetic_takes_any_other_integer_late_in_a_loop() {
    type Operation = fn(&BigInt, &BigInt) -> BigInt;
    let operations: [(&str, Operation); 5] = [
        ("+", |a, b| a + b),
        ("-", |a, b| a - b),
        ("*", |a, b| a * b),
        ("/", Integer::div_floor),
        ("<", |a, b| u8::from(a < b).into()),
    ];
    let (first, usual) = (BigInt::from(u64::MAX), BigInt::from(1_u64 << 63));
    let largest = BigInt::from(u128::MAX);
    for late in [BigInt::from(-5), &first + 1, &largest - &first, largest.clone(), &largest + 1, -&largest] {
        for (word, operation) in operations {
            let body =
                format!("1 load LATE {{ {late} }} {{ {usual} }} ifelse {word} 2 swap store 2 load 999 / +");
            let sum = operation(&first, &usual).div_floor(&999.into()) * 39_999
                + operation(&first, &late).div_floor(&999.into());
            assert_prints(&counted(&format!("1 {first} store 0"), &body, ""), &format!("{sum}"));
        }
    }
}

#[test]
fn a_copy_of_a_big_integer_keeps_its_value() {
    let start = 1_u128 << 64;
    for (keep, read) in [("2 1 load store", "2 load"), ("2 [ 1 load ] store", "2 load 0 get"), ("1 load", "")]
    {
        let body = format!("1 1 load 3 + store LATE {{ {keep} }} {{ }} ifelse");
        let text = counted(&format!("1 {start} store"), &body, &format!("{read} 1 load"));
        assert_prints(&text, &format!("{},{}", start + 3 * 39_001, start + 3 * 40_000));
    }
}

/// Key 1 has a number below 101 that follows no short pattern, so the branch could be compiled without a jump.
#[test]
fn both_arms_of_a_branch_may_give_a_big_integer() {
    let most = i128::from(i64::MAX);
    let draws = std::iter::successors(Some(37), |x| Some(x * 37 % 101)).take(40_000);
    let sum: i128 = draws.map(|x| if x < 50 { x + 2 + most } else { (x + 2) * most }).sum();
    let draw = "1 1 load 37 * dup 101 / 101 * - store";
    let body =
        format!("{draw} 1 load 2 + 1 load 50 < {{ {most} + }} {{ {most} * }} ifelse 2 swap store 2 load +");
    assert_prints(&counted("1 1 store 0", &body, ""), &sum.to_string());
}

#[test]
fn a_wide_divisor_may_stop_being_a_power_of_two() {
    for late in [1 << 65, 3 << 64, (1 << 64) + 1, 1_u128] {
        let dividend = |round: u128| (round + 7) << 70;
        let divisor = |round| if round < 39_000 { 1 << 64 } else { late };
        let sum: u128 = (0..40_000).map(|round| dividend(round) / divisor(round)).sum();
        let body = format!("LATE {{ 1 {late} store }} {{ }} ifelse 9 load 7 + {} * 1 load / +", 1_u128 << 70);
        assert_prints(&counted(&format!("1 {} store 0", 1_u128 << 64), &body, ""), &sum.to_string());
    }
}
