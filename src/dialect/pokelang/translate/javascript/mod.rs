//! Compiles a program to one file for Node.js: the program, a line a word, and then its runtime.
//!
//! Inline blocks become JavaScript's own `if` and loops. Every other block becomes a function.

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::fmt::{Display, Write};

use crate::dialect::pokelang::program::Program;
use crate::dialect::pokelang::word::Word;
use crate::limit::{
    Limit, MAX_ARRAY_ELEMENTS, MAX_CALL_DEPTH, MAX_DICTIONARY_KEYS, MAX_HEAP_BYTES, MAX_INTEGER_BITS,
    MAX_STACK_HEIGHT,
};
use crate::source::{LineIndex, printable};

const HEADER: &str = include_str!("header.js");
const RUNTIME: [&str; 4] = [
    include_str!("words.js"),
    include_str!("values.js"),
    include_str!("streams.js"),
    include_str!("start.js"),
];

/// Deeper blocks become functions too, since Node's parser and this compiler recurse.
const MAX_INLINE_DEPTH: usize = 24;

/// `text` is the program's source, in the file called `name`.
pub(crate) fn to_javascript(program: &Program, name: &str, text: &str) -> String {
    let mut compiler = Compiler {
        program,
        lines: LineIndex::new(text),
        script: format!("{HEADER}\nfunction program(at, block) {{\n"),
        functions: VecDeque::new(),
        block_count: 0,
    };
    compiler.function("function main() {", 0, program.code.len() as u32, "}\n");
    while let Some((block, number)) = compiler.functions.pop_front() {
        compiler.block(block, number);
    }
    compiler.script + "  main();\n}\n\n" + &constants(name) + "\n" + &RUNTIME.join("\n")
}

fn constants(name: &str) -> String {
    let mut text =
        format!("const SOURCE = {};\nconst LIMITS = {{\n", serde_json::Value::from(printable(name)));
    for (key, most, limit) in [
        ("depth", MAX_CALL_DEPTH, Limit::CallDepth),
        ("height", MAX_STACK_HEIGHT, Limit::StackHeight),
        ("keys", MAX_DICTIONARY_KEYS, Limit::DictionarySize),
        ("bits", MAX_INTEGER_BITS as usize, Limit::IntegerSize),
        ("elements", MAX_ARRAY_ELEMENTS, Limit::ArraySize),
        ("bytes", MAX_HEAP_BYTES, Limit::Memory),
    ] {
        let _ = writeln!(text, "  {key}: {{ most: {most}, name: \"{limit}\" }},");
    }
    text + "};\n"
}

struct Compiler<'a> {
    program: &'a Program,
    lines: LineIndex<'a>,
    script: String,
    /// The blocks that are yet to be written as functions, with the numbers in their names.
    functions: VecDeque<(u32, usize)>,
    block_count: usize,
}

impl Compiler<'_> {
    fn function(&mut self, head: impl Display, start: u32, end: u32, tail: &str) {
        self.line(1, head);
        self.words(start, end, 0);
        self.line(1, tail);
    }

    /// A block has its code, and its text for when it is printed.
    fn block(&mut self, block: u32, number: usize) {
        let (known, end) = (self.functions.len(), self.program.at(block).partner);
        self.function(format_args!("const block{number} = block(() => {{"), block + 1, end, "}, () => `{");
        self.script.pop();
        let mut inner = self.functions.range(known..).peekable();
        let mut index = block + 1;
        while index <= end {
            if let Some((_, number)) = inner.next_if(|&&(start, _)| start == index) {
                let _ = write!(self.script, " ${{block{number}}}");
                index = self.program.after(index);
            } else {
                let _ = write!(self.script, " {}", self.program.spell(index));
                index += 1;
            }
        }
        self.script.push_str("`);\n\n");
    }

    /// Writes the words from `index` up to `end`, which lie in `depth` inline blocks.
    fn words(&mut self, mut index: u32, end: u32, depth: usize) {
        while index < end {
            if let Some(runner) = self.inline_runner(index).filter(|_| depth < MAX_INLINE_DEPTH) {
                self.inline(index, runner, depth);
                index = runner + 1;
            } else {
                let call = self.call(index, depth);
                self.line(depth + 2, format_args!("{}.{call};", self.place(index)));
                index = self.program.after(index);
            }
        }
    }

    /// The word that runs the block at `index`, if that is the first of its inline blocks.
    fn inline_runner(&self, index: u32) -> Option<u32> {
        let word_at = |index: u32| self.program.code.get(index as usize).map(|instruction| instruction.word);
        let next = self.program.after(index);
        match (word_at(index)?, word_at(next)?) {
            (Word::Open, Word::Exec | Word::Fold | Word::Map) => Some(next),
            (Word::Open, Word::Open) => Some(self.program.after(next))
                .filter(|&runner| matches!(word_at(runner), Some(Word::IfElse | Word::While))),
            _ => None,
        }
    }

    fn inline(&mut self, first: u32, runner: u32, depth: usize) {
        let (at, level, second) = (self.place(runner), depth + 2, self.program.after(first));
        let inside =
            |this: &mut Self, block: u32| this.words(block + 1, this.program.at(block).partner, depth + 1);
        match self.program.at(runner).word {
            Word::Exec => {
                self.line(level, format_args!("{{ // {at}: exec"));
                inside(self, first);
            }
            Word::IfElse => {
                self.line(level, format_args!("if ({at}.condition()) {{"));
                inside(self, first);
                self.line(level, "} else {");
                inside(self, second);
            }
            Word::While => {
                self.line(level, format_args!("while ({at}.round()) {{"));
                inside(self, first);
                self.line(level + 1, format_args!("if (!{at}.test()) break;"));
                inside(self, second);
            }
            word => {
                self.line(level, format_args!("for (const loop = {at}.each(\"{word}\"); loop.next(); ) {{"));
                inside(self, first);
            }
        }
        self.line(level, "}");
    }

    fn call(&mut self, index: u32, depth: usize) -> String {
        let word = self.program.at(index).word;
        let method = match word {
            Word::Number(number) => return format!("push({number})"),
            Word::Integer(_) => return format!("pushInteger({}n)", self.program.spell(index)),
            Word::Open => {
                self.block_count += 1;
                self.functions.push_back((index, self.block_count));
                return format!("push(block{})", self.block_count);
            }
            Word::Exec | Word::IfElse | Word::While | Word::Fold | Word::Map if depth > 0 => {
                return format!("{word}(/* blocks around it: */ {depth})");
            }
            Word::Add => "add",
            Word::Subtract => "subtract",
            Word::Multiply => "multiply",
            Word::Divide => "divide",
            Word::Greater => "greater",
            Word::AtLeast => "atLeast",
            Word::Equal => "equal",
            Word::AtMost => "atMost",
            Word::Less => "less",
            Word::Mark => "mark",
            Word::Gather => "gather",
            _ => word.name(),
        };
        format!("{method}()")
    }

    fn place(&self, index: u32) -> String {
        let instruction = self.program.at(index);
        let line = self.lines.line_of(instruction.span.start) + 1;
        match self.program.move_name(index) {
            Some(name) => format!("at({line}, \"{name}\")"),
            None => format!("at({line})"),
        }
    }

    fn line(&mut self, level: usize, code: impl Display) {
        // Writing to a string cannot fail.
        let _ = writeln!(self.script, "{:width$}{code}", "", width = 2 * level);
    }
}
