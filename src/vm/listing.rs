//! The IR as text.

use std::fmt::{self, Display, Formatter};

use super::ir::{
    Action, BlockId, Comparison, Condition, Escape, Exit, Function, Op, Operand, Otherwise, Reg, Terminator,
};
use crate::runtime::{Dictionary, Value};
use crate::source::abridge;

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, constant) in self.constants.iter().enumerate() {
            match constant {
                Value::Text(text) => writeln!(f, "k{index} = {:?}", abridge(&text.as_str()))?,
                Value::Int(int) => writeln!(f, "k{index} = {}", abridge(&int.to_string()))?,
                Value::Array(array) => writeln!(f, "k{index} = array of {}", array.len())?,
                other => writeln!(f, "k{index} = {}", format!("{other:?}").to_lowercase())?,
            }
        }
        for (code, entry) in self.entries.iter().enumerate() {
            entry.map_or(Ok(()), |block| writeln!(f, "code({code}) starts at {block}"))?;
        }
        for (id, block) in (0..).map(BlockId).zip(&self.blocks) {
            match block.cost {
                0 => writeln!(f, "{id}:")?,
                cost => writeln!(f, "{id}: steps {cost}")?,
            }
            for op in &block.ops {
                write!(f, "    ")?;
                self.write_op(f, op)?;
            }
            writeln!(f, "    {}{}", block.end, Else(block.end.escape()))?;
        }
        Ok(())
    }
}

impl Function {
    fn write_op(&self, f: &mut Formatter<'_>, op: &Op) -> fmt::Result {
        if let Some(dst) = op.dst {
            write!(f, "{dst} = ")?;
        }
        match op.action {
            Action::Native(id) | Action::StackNative(id) => {
                write!(f, "native.{}", self.native_names[id as usize])?;
            }
            // `Arithmetic(Float, Add)` reads `arithmetic.float.add`, and `Shift(2)` reads `shift 2`.
            action => {
                let name = format!("{action:?}").to_lowercase().replace(')', "");
                let has_count = name.split_once('(').is_some_and(|(_, rest)| rest.parse::<i64>().is_ok());
                f.write_str(&name.replace('(', if has_count { " " } else { "." }).replace(", ", "."))?;
            }
        }
        writeln!(
            f,
            "{}{}{}",
            if op.args.is_empty() { "" } else { " " },
            List(&op.args),
            Else(op.escape.as_ref())
        )
    }
}

impl Display for Terminator {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Jump(target) => write!(f, "jump {target}"),
            Self::Branch { condition, yes, no, .. } => write!(f, "branch {condition} ? {yes} : {no}"),
            Self::Switch { index, cases, default } => {
                write!(f, "switch {index} [{}] default {default}", List(cases))
            }
            Self::Call { callee, shift, weight, back, .. } => {
                write!(f, "call {callee}, shift {shift}, weight {weight}, then {back}")
            }
            Self::Return { shift, .. } => write!(f, "return, shift {shift}"),
            Self::Next { dst, takes_rows, body, done } => {
                write!(f, "next{} {dst} ? {body} : {done}", if *takes_rows { ".take" } else { "" })
            }
            Self::Finish(exit) => write!(f, "finish {exit}"),
            Self::Fail(exit) => write!(f, "fail {exit}"),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sign = match self.comparison {
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Equal => "==",
            Comparison::NotEqual => "!=",
            Comparison::GreaterOrEqual => ">=",
            Comparison::Greater => ">",
        };
        write!(f, "{} {sign} {}", self.args[0], self.args[1])
    }
}

impl Display for Exit {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.site)?;
        if self.captured.is_empty() { Ok(()) } else { write!(f, " [{}]", List(&self.captured)) }
    }
}

impl Display for Operand {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Reg(reg) => reg.fmt(f),
            Self::Int(int) => int.fmt(f),
            Self::Float(float) => write!(f, "{float:?}"),
            Self::Constant(index) => write!(f, "k{index}"),
        }
    }
}

impl Display for Reg {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(word) => write!(f, "i{word}"),
            Self::Float(word) => write!(f, "f{word}"),
            Self::Value(slot) => write!(f, "v{slot}"),
            Self::Global(index) => write!(f, "g{}", Dictionary::FIRST_KEY + i64::from(*index)),
        }
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "b{}", self.0)
    }
}

struct List<'a, T>(&'a [T]);

impl<T: Display> Display for List<'_, T> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0
            .iter()
            .enumerate()
            .try_for_each(|(index, item)| write!(f, "{}{item}", if index == 0 { "" } else { ", " }))
    }
}

struct Else<'a>(Option<&'a Escape>);

impl Display for Else<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(Escape { to, refund }) = self.0 else { return Ok(()) };
        match to {
            Otherwise::Stop(exit) => write!(f, "  else stop {exit}")?,
            Otherwise::Goto(block) => write!(f, "  else {block}")?,
        }
        if *refund == 0 { Ok(()) } else { write!(f, ", refund {refund}") }
    }
}
