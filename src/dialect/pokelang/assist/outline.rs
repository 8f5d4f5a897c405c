//! The outline: stored blocks, variables, loops and branches. It follows the stack through each
//! block, to see which constant key a `store` takes.

use rustc_hash::FxHashSet;

use crate::dialect::assist::{MAX_OUTLINE_ITEMS, OutlineItem, OutlineKind};
use crate::dialect::pokelang::program::{Instruction, Program};
use crate::dialect::pokelang::word::Word;
use crate::runtime::Int;
use crate::source::{Span, abridge};

/// What is known of an object on the stack.
#[derive(Clone)]
enum Object {
    Number(Int),
    Block(Span),
    Mark,
    Unknown,
}

pub(in crate::dialect::pokelang) fn outline(program: &Program) -> Vec<OutlineItem> {
    let (mut items, mut stack, mut keys) = (Vec::new(), Vec::new(), FxHashSet::default());
    // For each open block, its `{` and the stack outside it.
    let mut outer: Vec<(Span, Vec<Object>)> = Vec::new();
    for &Instruction { word, span, .. } in &program.code {
        let operands: Vec<Object> =
            word.operands().iter().map(|_| stack.pop().unwrap_or(Object::Unknown)).collect();
        let mut add =
            |name, kind, whole| items.push(OutlineItem { name, kind, span: whole, name_span: span });
        // The top operand comes first.
        match (word, &operands[..]) {
            (Word::Number(number), _) => stack.push(Object::Number(i64::from(number).into())),
            (Word::Integer(index), _) => stack.push(Object::Number(program.integer(index).clone())),
            (Word::Open, _) => outer.push((span, std::mem::take(&mut stack))),
            (Word::Close, _) => {
                let Some((open, outside)) = outer.pop() else { continue };
                stack = outside;
                stack.push(Object::Block(open.to(span)));
            }
            (Word::Mark, _) => stack.push(Object::Mark),
            (Word::Gather, _) => {
                stack.truncate(stack.iter().rposition(|object| matches!(object, Object::Mark)).unwrap_or(0));
                stack.push(Object::Unknown);
            }
            (Word::Dup, [a]) => stack.extend([a.clone(), a.clone()]),
            (Word::Swap, [b, a]) => stack.extend([b.clone(), a.clone()]),
            (Word::Rot3, [c, b, a]) => stack.extend([c.clone(), a.clone(), b.clone()]),
            (Word::Store, [Object::Block(block), Object::Number(key)]) => {
                add(format!("block {}", abridge(&key.to_string())), OutlineKind::Function, block.to(span));
            }
            (Word::Store, [Object::Block(block), _]) => {
                add("block".to_owned(), OutlineKind::Function, block.to(span));
            }
            (Word::Store, [_, Object::Number(key)]) if keys.insert(key.clone()) => {
                add(format!("variable {}", abridge(&key.to_string())), OutlineKind::Variable, span);
            }
            (Word::Exec | Word::IfElse | Word::While | Word::Fold | Word::Map, _) => {
                let blocks = operands
                    .iter()
                    .filter_map(|it| if let Object::Block(block) = it { Some(*block) } else { None });
                if let Some(first) = blocks.min() {
                    add(word.to_string(), OutlineKind::Section, first.to(span));
                }
                // The blocks may do anything to the stack.
                stack.clear();
            }
            (
                Word::Store
                | Word::Pop
                | Word::Skip
                | Word::OutA
                | Word::OutI
                | Word::OutN
                | Word::Dict
                | Word::Stack
                | Word::Debug,
                _,
            ) => {}
            (Word::ArrPop, _) => stack.extend([Object::Unknown, Object::Unknown]),
            _ => stack.push(Object::Unknown),
        }
        if items.len() == MAX_OUTLINE_ITEMS {
            break;
        }
    }
    items
}
