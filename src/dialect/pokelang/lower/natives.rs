//! What the VM leaves to the dialect.

use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::show::aside;
use crate::dialect::pokelang::state::State;
use crate::dialect::pokelang::word::Word;
use crate::runtime::{Int, Value};
use crate::vm::{Builder, Call, Failure};

pub(super) struct Natives {
    pub(super) print_number: u32,
    pub(super) read: u32,
    /// It finds the top of the stack at the window's base.
    pub(super) show: u32,
}

const NOTHING: Value = Value::Int(Int::ZERO);

impl Natives {
    pub(super) fn new<'p>(program: &'p Program, code: &mut Builder<'p, State>) -> Self {
        Self {
            print_number: code.native("outi", |_, call| {
                Ok(call.runtime.print_int(number(call.args)?).map(|()| NOTHING)?)
            }),
            read: code.native("read", |_, call| Ok(Value::Int(call.runtime.read_int()?))),
            show: code.native("show", |_, call| show(program, call)),
        }
    }
}

fn number(args: &[Value]) -> Result<&Int, Failure> {
    if let [Value::Int(number)] = args { Ok(number) } else { Err(Failure::Refused) }
}

/// Takes the index of a `dict`, `stack` or `debug`.
fn show(program: &Program, call: &mut Call<'_, '_>) -> Result<Value, Failure> {
    let word =
        program.at(number(call.args)?.to_i64().and_then(|index| index.try_into().ok()).unwrap_or(0)).word;
    let mut shown = State::default();
    match word {
        Word::Dict => shown.dictionary = call.memory.globals.clone(),
        Word::Stack => shown.stack = call.memory.stack_mut().to_vec(),
        _ => shown.stack.extend(call.memory.stack_mut().last().cloned()),
    }
    Ok(call.runtime.print_aside(aside(program, &shown, word)).map(|()| NOTHING)?)
}
