//! The passes and the fast paths, on functions built by hand. Each dialect tests its own lowering.

use std::io;

use super::*;
use crate::limit::{Limit, MAX_CALL_DEPTH, MAX_STACK_HEIGHT};
use crate::runtime::{Array, At, Ending, Host, MemoryFiles};
use crate::source::Span;

type Code = Builder<'static, Vec<String>>;

const INTEGER_EDGES: [i64; 9] = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 2, i64::MAX - 1, i64::MAX];
const COMPARISONS: [Comparison; 6] = [
    Comparison::Less,
    Comparison::LessOrEqual,
    Comparison::Equal,
    Comparison::NotEqual,
    Comparison::GreaterOrEqual,
    Comparison::Greater,
];

/// The values that the last exit captured, how the run ended, and its steps. The VM and machine code
/// must agree on them.
fn run(max_steps: Option<u64>, build: impl Fn(&mut Code)) -> (String, Ending, u64) {
    let outcome = run_on(Tiering::Never, max_steps, &build);
    if check_machine_code().is_ok() {
        assert_eq!(run_on(Tiering::AtOnce, max_steps, &build), outcome);
    }
    outcome
}

fn run_on(tiering: Tiering, max_steps: Option<u64>, build: impl Fn(&mut Code)) -> (String, Ending, u64) {
    let mut code = Builder::new();
    build(&mut code);
    let lowered = code.finish(|shown: &mut Vec<String>, halt| {
        shown.extend(halt.captured.iter().map(|value| match value {
            Value::Int(int) => int.to_string(),
            other => format!("{other:?}"),
        }));
        if let Some(Failure::Interrupted(cause)) = halt.failure {
            Err(cause).at(Span::default())
        } else {
            Ok(())
        }
    });
    let host = Host {
        input: &mut io::empty(),
        output: &mut io::sink(),
        errors: &mut io::sink(),
        files: &mut MemoryFiles::default(),
        input_is_terminal: false,
        output_is_terminal: false,
        stop_requested: &false.into(),
        observer: None,
    };
    let (mut shown, mut runtime) = (Vec::new(), Runtime::new(host, Some(0), max_steps, false));
    let result = lowered.run(&mut shown, FinalState::Read, &mut runtime, DRIVER, tiering);
    let outcome = runtime.conclude(result);
    (shown.join(" "), outcome.ending, outcome.steps)
}

fn showing(operand: impl Into<Operand>) -> Exit {
    Exit { captured: [operand.into()][..].into(), ..Exit::default() }
}

/// Puts a value in a register where no pass can see it.
fn hidden(code: &mut Code, dst: Reg, value: impl Into<Value>) -> Operand {
    let value = value.into();
    let native = code.native("hidden", move |_, _| Ok(value.clone()));
    code.emit(Action::Native(native), dst, []);
    dst.into()
}

/// Each way to give two integers: as constants, or in registers of either kind.
fn operand_forms(code: &mut Code, form: usize, [a, b]: [i64; 2]) -> (Domain, [Operand; 2]) {
    let (domain, regs) = if form < 4 {
        (Domain::Integer, [Reg::Value(0), Reg::Value(1)])
    } else {
        (Domain::Word, [code.int(), code.int()])
    };
    let a = if form & 1 == 0 { a.into() } else { hidden(code, regs[0], a) };
    (domain, [a, if form & 2 == 0 { b.into() } else { hidden(code, regs[1], b) }])
}

fn edge_pairs() -> impl Iterator<Item = [i64; 2]> {
    INTEGER_EDGES.into_iter().flat_map(|a| INTEGER_EDGES.map(|b| [a, b]))
}

#[test]
fn every_form_of_branch_agrees_with_the_comparison() {
    for (comparison, pair) in
        COMPARISONS.into_iter().flat_map(|comparison| edge_pairs().map(move |pair| (comparison, pair)))
    {
        for form in 0..8 {
            let (shown, ..) = run(None, |code| {
                let (domain, [a, b]) = operand_forms(code, form, pair);
                let (yes, no) = (code.block(), code.block());
                code.branch(comparison.of(domain, a, b), yes, no);
                for (block, truth) in [(yes, 1), (no, 0)] {
                    code.start(block);
                    code.end(Terminator::Finish(showing(truth)));
                }
            });
            assert_eq!(
                shown == "1",
                comparison.holds(pair[0].cmp(&pair[1])),
                "{comparison:?} {pair:?} in form {form}"
            );
        }
    }
}

#[test]
fn every_form_of_arithmetic_widens_and_rounds_down() {
    type Exact = fn(i128, i128) -> Option<i128>;
    let operators: [(Operator, Exact); 4] = [
        (Operator::Add, i128::checked_add),
        (Operator::Subtract, i128::checked_sub),
        (Operator::Multiply, i128::checked_mul),
        (Operator::Divide, |a, b| (b != 0).then(|| num_integer::Integer::div_floor(&a, &b))),
    ];
    for (operator, exact) in operators {
        for (pair, form) in edge_pairs().flat_map(|pair| (0..4).map(move |form| (pair, form))) {
            let (shown, ..) = run(None, |code| {
                let (domain, operands) = operand_forms(code, form, pair);
                code.attempt(Action::Arithmetic(domain, operator), Reg::Value(0), operands, Exit::default());
                code.end(Terminator::Finish(showing(Reg::Value(0))));
            });
            let expected = exact(pair[0].into(), pair[1].into()).map(|result| result.to_string());
            assert_eq!(shown, expected.unwrap_or_default(), "{operator:?} {pair:?} in form {form}");
        }
    }
}

#[test]
fn the_fast_floor_is_the_true_floor() {
    let near_the_last_fraction = [4_503_599_627_370_495.5, 4_503_599_627_370_496.0, 4_503_599_627_370_497.0];
    let floats = [0.0, 5e-324, 0.499_999_999_999_999_94, 0.5, 1.0, 1.5, 2.5, 1e300]
        .into_iter()
        .chain(near_the_last_fraction);
    for float in floats.flat_map(|float: f64| [float, -float]) {
        let (shown, ..) = run(None, |code| {
            let reg = code.float();
            let operand = hidden(code, reg, Value::Float(float));
            code.emit(Action::Convert(Conversion::Floor), reg, [operand]);
            code.end(Terminator::Finish(showing(reg)));
        });
        assert_eq!(shown, format!("{:?}", Value::Float(float.floor())));
    }
}

#[test]
fn a_limit_inside_a_block_sees_stores_that_the_passes_removed() {
    for limit in 0..12 {
        let outcome = run(Some(limit), |code| {
            let (reg, round) = (code.int(), code.block());
            code.start(round);
            for number in 1..=5 {
                code.step(|| showing(reg));
                code.assign(reg, number);
            }
            code.jump(round);
        });
        let last_store = if limit == 0 { 0 } else { (limit - 1) % 5 + 1 };
        assert_eq!(outcome, (last_store.to_string(), Ending::Limit(Limit::Steps), limit));
    }
}

#[test]
fn a_failure_gives_back_the_steps_after_it() {
    for max_steps in [None, Some(2), Some(100)] {
        let outcome = run(max_steps, |code| {
            let reg = code.int();
            let word = hidden(code, reg, 3);
            code.step(Exit::default);
            code.step(Exit::default);
            code.guard(Comparison::Less.of(Domain::Word, word, 3), showing(word));
            code.step(Exit::default);
        });
        assert_eq!(outcome, ("3".to_owned(), Ending::Finished, 2));
    }
}

#[test]
fn checks_without_an_instruction_fail_exactly_at_their_limits() {
    let ending = |actions: &[Action]| {
        let build = |code: &mut Code| {
            for &action in actions {
                code.attempt(action, None, [], Exit::default());
            }
            code.assign(Reg::Value(0), 1);
        };
        run_on(Tiering::Never, None, build).1
    };
    let depth = |beyond| ending(&[Action::CheckDepth(MAX_CALL_DEPTH as u32 + beyond)]);
    assert_eq!([0, 1].map(depth), [Ending::Finished, Ending::Limit(Limit::CallDepth)]);
    let rise = Action::Shift(i32::try_from(MAX_STACK_HEIGHT).unwrap() - 5);
    let height = |top| ending(&[rise, Action::CheckHeight(top)]);
    assert_eq!([5, 6].map(height), [Ending::Finished, Ending::Limit(Limit::StackHeight)]);
}

#[test]
fn an_array_that_goes_back_to_its_global_is_not_copied_and_survives_a_failure() {
    for index in [0, 9] {
        let (shown, ..) = run(None, |code| {
            let (array, is_same, after) = (Reg::Value(0), code.int(), code.block());
            let original = Array::new(&[Value::from(1)]).unwrap();
            let address = original.address();
            code.memory.globals.insert(&0.into(), Value::Array(original)).unwrap();
            code.emit(Action::Load, array, [0.into(), 0.into()]);
            code.attempt(Action::Put, array, [array.into(), 5.into(), index.into()], after);
            code.emit(Action::Store, None, [0.into(), 0.into(), array.into()]);
            code.start(after);
            let native = code.native("is_same", move |_, call| {
                let is_same = matches!(call.memory.globals.get(&0.into()), Some(Value::Array(held)) if held.address() == address);
                Ok(i64::from(is_same).into())
            });
            code.emit(Action::Native(native), is_same, []);
            code.end(Terminator::Finish(showing(is_same)));
        });
        assert_eq!(shown, "1", "at index {index}");
    }
}

#[test]
fn a_copy_that_an_exit_needs_still_lets_go_of_its_array() {
    let (shown, ..) = run(None, |code| {
        let (copy, holders) = (Reg::Value(0), code.int());
        let exit = |top| Exit::new(0, [][..].into(), Some(top));
        code.memory.globals.insert(&0.into(), Value::Array(Array::new(&[Value::from(1)]).unwrap())).unwrap();
        code.memory.globals.insert(&1.into(), Value::from(0)).unwrap();
        code.emit(Action::Load, copy, [0.into(), 0.into()]);
        code.attempt(Action::CheckHeight(1), None, [], exit(1));
        code.attempt(Action::Get, copy, [copy.into(), 0.into()], exit(0));
        code.emit(Action::Store, None, [0.into(), 1.into(), copy.into()]);
        code.emit(Action::Take, None, [copy.into()]);
        let native = code.native("holders", |_, call| match call.memory.globals.get(&0.into()) {
            Some(Value::Array(array)) => Ok(i64::from(array.holders() as u32).into()),
            _ => Err(Failure::Refused),
        });
        code.attempt(Action::Native(native), holders, [], exit(0));
        code.end(Terminator::Finish(Exit { top: Some(0), ..showing(holders) }));
    });
    assert_eq!(shown, "1");
}

#[test]
fn a_panic_in_a_native_reaches_the_caller_of_machine_code() {
    let tiering = if check_machine_code().is_ok() { Tiering::AtOnce } else { Tiering::Never };
    let panic = std::panic::catch_unwind(|| {
        run_on(tiering, None, |code| {
            let native = code.native("panics", |_, _| std::panic::resume_unwind(Box::new(7)));
            code.emit(Action::Native(native), None, []);
        })
    });
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&7));
}

#[test]
fn the_passes_fold_thread_and_fuse() {
    let mut code: Code = Builder::new();
    let (known, flag, count) = (code.int(), code.int(), Reg::Value(0));
    let [head, hop, body, never, after] = [(); 5].map(|()| code.block());
    hidden(&mut code, count, 0);
    code.emit(Action::Arithmetic(Domain::Word, Operator::Add), known, [4.into(), 6.into()]);
    code.start(head);
    code.step(Exit::default);
    code.attempt(
        Action::Compare(Domain::Integer, Comparison::Less),
        flag,
        [count.into(), known.into()],
        Exit::default(),
    );
    code.step(Exit::default);
    code.branch(Comparison::NotEqual.of(Domain::Word, flag, 0), hop, after);
    code.start(hop);
    code.start(body);
    code.guard(Comparison::Equal.of(Domain::Word, known, 10), never);
    code.attempt(
        Action::Arithmetic(Domain::Integer, Operator::Add),
        count,
        [count.into(), 1.into()],
        Exit::default(),
    );
    code.step(Exit::default);
    code.jump(head);
    insta::assert_snapshot!(code.finish(|_, _| Ok(())).listing());
}

#[test]
fn a_stored_global_serves_as_a_register() {
    let mut code: Code = Builder::new();
    let [array, item] = [0, 1].map(Reg::Value);
    let exit = |captured: &[Reg]| Exit::new(0, captured.iter().map(|&reg| reg.into()).collect(), Some(0));
    for key in [1, 2] {
        let value = hidden(&mut code, array, 0);
        code.attempt(Action::Store, None, [0.into(), key.into(), value], exit(&[array]));
    }
    code.attempt(Action::Load, array, [0.into(), 1.into()], exit(&[]));
    code.attempt(Action::Load, item, [0.into(), 2.into()], exit(&[array]));
    code.attempt(Action::Append, array, [array.into(), item.into()], exit(&[array, item]));
    code.attempt(Action::Store, None, [0.into(), 1.into(), array.into()], exit(&[array]));
    code.emit(Action::Take, None, [array.into()]);
    code.end(Terminator::Finish(exit(&[])));
    let listing = code.finish(|_, _| Ok(())).listing();
    let end =
        "store 0, 2, v0  else stop @0 [v0]\n    g1 = append g1, g2  else stop @0 [g1, g2]\n    finish @0\n";
    assert!(listing.ends_with(end), "{listing}");
}

/// Runs operations whose registers overlap in every possible way, with each register read afterwards. `build` gets
/// the registers to use. The outcome must be the same with a native between the operations, which keeps them apart.
fn check_combinations<const N: usize>(
    values: &[Value; 4],
    build: impl Fn([Reg; N]) -> Vec<(Action, Reg, [Operand; 2])>,
) {
    for choice in 0..4_i32.pow(N as u32 + 1) {
        let reg = |digit: usize| Reg::Value(choice >> (2 * digit) & 3);
        let [together, apart] = [false, true].map(|is_apart| {
            run_on(Tiering::Never, None, |code| {
                let barrier = code.native("barrier", |_, _| Ok(0.into()));
                (0..)
                    .zip(values)
                    .for_each(|(index, value)| _ = hidden(code, Reg::Value(index), value.clone()));
                for (action, dst, operands) in build(std::array::from_fn(reg)) {
                    code.attempt(action, dst, operands, Exit::new(0, [][..].into(), Some(0)));
                    if is_apart {
                        code.emit(Action::Native(barrier), None, []);
                    }
                }
                code.end(Terminator::Finish(Exit { top: Some(0), ..showing(reg(N)) }));
            })
        });
        assert_eq!(together, apart, "with the registers {choice:b}");
    }
}

#[test]
fn a_combined_remainder_agrees_with_its_operations() {
    let integer = |operator| Action::Arithmetic(Domain::Integer, operator);
    check_combinations(&[-17, 5, i64::MIN, -3].map(Value::from), |[a, b, quotient, product, dst]| {
        vec![
            (integer(Operator::Divide), quotient, [a.into(), b.into()]),
            (integer(Operator::Multiply), product, [quotient.into(), b.into()]),
            (integer(Operator::Subtract), dst, [a.into(), product.into()]),
        ]
    });
}

#[test]
fn a_combined_read_agrees_with_its_operations() {
    let array = |items: &[Value]| Value::Array(Array::new(items).unwrap());
    let table = array(&[array(&[1, 2].map(Value::from)), array(&[3, 4].map(Value::from))]);
    let values = [table, 0.into(), 1.into(), i64::MIN.into()];
    check_combinations(&values, |[table, place, row, index, dst]| {
        vec![(Action::Get, row, [table.into(), place.into()]), (Action::Get, dst, [row.into(), index.into()])]
    });
    for operator in [Operator::Add, Operator::Subtract] {
        check_combinations(&values, |[term, sum, array, dst]| {
            let action = Action::Arithmetic(Domain::Integer, operator);
            vec![(action, sum, [term.into(), 1.into()]), (Action::Get, dst, [array.into(), sum.into()])]
        });
    }
}

#[test]
fn the_vm_has_instructions_for_words_and_constants_as_values() {
    let mut code = Code::new();
    let (word, value, exit) = (code.int(), Reg::Value(0), Exit::default());
    let array = code.constant_array(&[1.into()]).unwrap();
    let operations: [(Action, Option<Reg>, &[Operand]); 9] = [
        (Action::Arithmetic(Domain::Integer, Operator::Subtract), Some(value), &[value.into(), word.into()]),
        (Action::Get, Some(value), &[array, word.into()]),
        (Action::Length, Some(value), &[array]),
        (Action::Append, Some(value), &[value.into(), word.into()]),
        (Action::Store, None, &[0.into(), value.into(), word.into()]),
        (Action::Store, None, &[0.into(), (-1000).into(), 1.into()]),
        (Action::Load, Some(value), &[0.into(), (-1000).into()]),
        (Action::Stashed(0), Some(value), &[]),
        (Action::Unstash, None, &[]),
    ];
    for (action, dst, args) in operations {
        code.attempt(action, dst, args, exit.clone());
    }
    code.jump(BlockId::FIRST);
    let instructions = encode::encode(&code.finish(|_, _| Ok(())).function).instructions;
    assert!(
        !instructions.iter().any(|it| matches!(it, bytecode::Instruction::Evaluate {})),
        "{instructions:?}"
    );
}
