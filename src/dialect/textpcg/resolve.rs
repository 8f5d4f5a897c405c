//! From the tree to the program, with the findings that make a script invalid.

use rustc_hash::FxHashMap;

use super::functions::{Action, FUNCTIONS, Function, FunctionId, Last};
use super::grammar::{Argument, arguments, head, statements};
use super::kind::Kind;
use super::lex::unquote;
use super::program::{Expression, Operation, Place, Program};
use super::rules;
use super::variables::{Owner, Variable, without_global};
use crate::diagnostic::{Findings, Fix, Message, near_misses, one_of};
use crate::source::{Span, abridge};
use crate::syntax::{Node, Token, Tree};

pub(super) fn resolve<'t>(tree: &'t Tree<'t, Kind>, findings: &mut Findings<'_>) -> Program {
    let mut resolver = Resolver { tree, findings, program: Program::default(), slots: FxHashMap::default() };
    for statement in statements(tree) {
        resolver.call(statement);
    }
    resolver.program
}

/// Stands for what cannot be resolved. Such a program is neither checked nor run.
const INVALID: Operation = Operation::Bool(false);

struct Resolver<'t, 'r, 'f> {
    tree: &'t Tree<'t, Kind>,
    findings: &'r mut Findings<'f>,
    program: Program,
    slots: FxHashMap<i32, u32>,
}

impl<'t> Resolver<'t, '_, '_> {
    fn call(&mut self, call: Node<'t, Kind>) {
        let index = self.program.expressions.len();
        self.push(INVALID, call.span());
        let mut rest = arguments(self.tree, call);
        let function = head(call).and_then(|name| self.function(name, call));
        let mut count = 0;
        let operation = match function.map(|id| (id, id.row().action)) {
            Some((_, action @ (Action::Get | Action::Set))) => {
                let access = if matches!(action, Action::Get) { Operation::Get } else { Operation::Set };
                let place = rest.next().inspect(|_| count += 1).and_then(|place| self.place(place));
                place.map_or(INVALID, access)
            }
            Some((id, _)) => Operation::Call(id),
            None => INVALID,
        };
        for argument in rest {
            count += 1;
            match argument {
                Argument::Call(inner) => self.call(inner),
                // Nobody knows which names an unknown function takes.
                Argument::Atom(name) if name.kind() == Kind::Name && function.is_none() => {}
                Argument::Atom(token) => {
                    let literal = self.literal(token);
                    self.push(literal.unwrap_or(INVALID), token.span());
                }
            }
        }
        if let Some(function) = function.map(FunctionId::row)
            && !function.arity().contains(&count)
            && call.children().all(|child| child.kind() == Kind::Call)
        {
            self.findings.report(&rules::ARGUMENT_COUNT, call.span(), || argument_count(function, count));
        }
        let end = self.program.expressions.len() as u32;
        self.program.expressions[index] = Expression { operation, span: call.span(), end };
    }

    fn push(&mut self, operation: Operation, span: Span) {
        let end = self.program.expressions.len() as u32 + 1;
        self.program.expressions.push(Expression { operation, span, end });
    }

    fn function(&mut self, name: Token<'t, Kind>, call: Node<'t, Kind>) -> Option<FunctionId> {
        let function = FunctionId::named(name.text());
        if function.is_none() {
            let count = || arguments(self.tree, call).count();
            self.findings.report(&rules::UNKNOWN_NAME, name.span(), || unknown_function(name, count()));
        }
        function
    }

    fn literal(&mut self, token: Token<'t, Kind>) -> Option<Operation> {
        let text = token.text();
        match token.kind() {
            Kind::Integer => self.integer(token).map(Operation::Int),
            Kind::Float => {
                let float = text.parse().ok().filter(|float: &f32| float.is_finite());
                if float.is_none() {
                    self.too_large(token, "float", "the largest float is about 3.4e38");
                }
                float.map(Operation::Float)
            }
            Kind::Boolean => Some(Operation::Bool(text.eq_ignore_ascii_case("true"))),
            Kind::String => {
                let Program { strings, string_spans, .. } = &mut self.program;
                let start = strings.len();
                unquote(text, strings);
                string_spans.push(Span::from(start..strings.len()));
                Some(Operation::Text(string_spans.len() as u32 - 1))
            }
            _ => {
                self.findings.report(&rules::BARE_NAME, token.span(), || bare_name(token));
                None
            }
        }
    }

    fn integer(&mut self, token: Token<'t, Kind>) -> Option<i32> {
        let integer = token.text().parse().ok();
        if integer.is_none() {
            self.too_large(token, "integer", "integers run from -2147483648 to 2147483647");
        }
        integer
    }

    fn too_large(&mut self, literal: Token<'t, Kind>, type_name: &str, range: &str) {
        self.findings.report(&rules::LITERAL_TOO_LARGE, literal.span(), || {
            Message::new(format!("`{}` does not fit a 32-bit {type_name}", abridge(literal.text())))
                .note(range)
        });
    }

    fn place(&mut self, place: Argument<'t>) -> Option<Place> {
        match place {
            Argument::Atom(token) if token.kind() == Kind::Integer => {
                let number = self.integer(token)?;
                let registers = &mut self.program.registers;
                Some(Place::Register(*self.slots.entry(number).or_insert_with(|| {
                    registers.push(number);
                    registers.len() as u32 - 1
                })))
            }
            Argument::Atom(name) if name.kind() == Kind::Name => self.variable(name).map(Place::Variable),
            _ => {
                let (span, text) = (place.span(), self.tree.slice(place.span()));
                self.findings.report(&rules::INVALID_PLACE, span, || {
                    let message =
                        Message::new("`get` and `set` need a register's number or a variable's name");
                    match Variable::named(text.trim_matches('"')) {
                        Some(variable) => message.did_you_mean(span, &[variable.to_string()]),
                        None => message.help("write it out, as in `(get 0)` or `(get player.name)`"),
                    }
                });
                None
            }
        }
    }

    fn variable(&mut self, name: Token<'t, Kind>) -> Option<Variable> {
        let variable = Variable::named(name.text());
        if variable.is_none() {
            match Owner::named(without_global(name.text()).trim_end_matches('.')) {
                Some(owner) => self.findings.report(&rules::MISSING_FIELD, name.span(), || {
                    Message::new(format!("`{}` needs a field after it", owner.name())).help(fields_of(owner))
                }),
                None => self.findings.report(&rules::UNKNOWN_NAME, name.span(), || unknown_variable(name)),
            }
        }
        variable
    }
}

fn argument_count(function: &Function, count: usize) -> Message {
    let least = *function.arity().start();
    let plural = if least == 1 { "" } else { "s" };
    let wanted = match function.last {
        Last::Once => format!("{least} argument{plural}"),
        Last::Optional => format!("{least} or {} arguments", least + 1),
        Last::OnceOrMore => format!("at least {least} argument{plural}"),
    };
    Message::new(format!("`{}` takes {wanted}, not {count}", function.name))
        .help(format!("write `{}`", function.signature()))
}

fn unknown_function(name: Token<'_, Kind>, argument_count: usize) -> Message {
    let written = name.text();
    let message = Message::new(format!("there is no function `{}`", abridge(written)));
    if Variable::named(written).is_some() {
        return message.help(format!("read the variable with `(get {written})`"));
    }
    let near = match written {
        "==" => vec!["="],
        "&&" => vec!["and"],
        "||" => vec!["or"],
        "<>" | "/=" => vec!["!="],
        "=<" => vec!["<="],
        "=>" => vec![">="],
        "add" | "sum" => vec!["+"],
        "sub" => vec!["-"],
        "mul" => vec!["*"],
        "div" => vec!["/"],
        "**" | "pow" => vec!["^"],
        _ => near_misses(written, FUNCTIONS.iter().map(|function| function.name)),
    };
    // `(sin 1)` is no slip for `min`, which takes more arguments.
    let mut meant = near.iter().filter_map(|name| FunctionId::named(name));
    let fits = meant.any(|function| function.row().arity().contains(&argument_count));
    message.respell(name.span(), name.text(), &near).safe_only_if(|_| fits)
}

fn unknown_variable(name: Token<'_, Kind>) -> Message {
    let written = without_global(name.text());
    let message = Message::new(format!("there is no variable `{}`", abridge(written)));
    let owned = written.split_once('.').and_then(|(owner, field)| Some((Owner::named(owner)?, field)));
    if let Some((owner, field)) = owned {
        let near = near_misses(field, owner.fields().iter().map(|field| field.name));
        let near: Vec<String> = near.iter().map(|field| format!("{}.{field}", owner.name())).collect();
        return message.help(fields_of(owner)).did_you_mean(name.span(), &near);
    }
    let owners = one_of(&Owner::NAMED.map(Owner::name));
    message.help(format!("use a register's number, main_text, or a field of {owners}")).did_you_mean(
        name.span(),
        &near_misses(written, Variable::all().map(|variable| variable.to_string())),
    )
}

fn fields_of(owner: Owner) -> String {
    let names: Vec<&str> = owner.fields().iter().map(|field| field.name).collect();
    format!("after `{}.` comes {}", owner.name(), one_of(&names))
}

fn bare_name(name: Token<'_, Kind>) -> Message {
    let written = abridge(name.text());
    let message = Message::new(format!("`{written}` is not a value"));
    if Variable::named(&written).is_some() {
        let read = format!("(get {written})");
        let fix = Fix::safe_edit(format!("write {read}"), name.span(), &read);
        message.help(format!("read the variable with `{read}`")).fix(fix)
    } else if FunctionId::named(&written).is_some() {
        message.help(format!("call the function as `({written} …)`"))
    } else if written.contains(',') {
        message.help("only spaces separate arguments, and a string needs double quotes")
    } else {
        message
            .help("a string needs double quotes")
            .did_you_mean(name.span(), &near_misses(&written, ["true", "false"]))
    }
}
