//! The messages for names and calls that cannot be resolved.

use super::functions::{FUNCTIONS, Function, FunctionId, Last};
use super::grammar::{Argument, arguments, function_name};
use super::idioms::{BLOCK, VARIABLES, advice_for, synonym_of};
use super::kind::{Kind, Node, Token, Tree};
use super::lex::string_value;
use super::value::Quoted;
use super::variables::{Owner, Variable, without_global};
use crate::diagnostic::{Edit, Fix, Message, is_plain_typo, near_misses, one_of};
use crate::source::{Span, abridge};

pub(super) fn argument_count(function: &Function, given: &[Argument<'_>]) -> Message {
    let (fewest, count) = (*function.arity().start(), given.len());
    let plural = if fewest == 1 { "" } else { "s" };
    let wanted = match function.last {
        Last::Once => format!("{fewest} argument{plural}"),
        Last::Optional => format!("{fewest} or {} arguments", fewest + 1),
        Last::OnceOrMore => format!("at least {fewest} argument{plural}"),
    };
    let message = Message::new(format!("`{}` takes {wanted}, not {count}", function.name));
    let before = |argument: &Argument<'_>, text| Edit::new(Span::empty_at(argument.span().start), text);
    match (function.name, given) {
        ("-", [only]) => message
            .help("the negative of `x` is `(- 0 x)`")
            .fix(Fix::unsafe_edits("subtract it from 0", vec![before(only, "0 ")])),
        ("say", [first, .., last]) => {
            let edits = vec![before(first, "(+ \"\" "), Edit::new(Span::empty_at(last.span().end), ")")];
            message.help("join the parts: `(say (+ \"\" a b …))`").fix(Fix::unsafe_edits("join them", edits))
        }
        ("-" | "*" | "/" | "^", [_, _, _]) => {
            message.help(format!("nest the calls: `({0} ({0} a b) c)`", function.name))
        }
        ("<=", [_, _, _]) => message.help("write `(between value low high)`"),
        ("if", [_, _, _, _, ..]) => message.help(BLOCK),
        _ => message.help(format!("write `{}`", function.signature())),
    }
}

pub(super) fn unknown_function(name: Token<'_>, given: &[Argument<'_>]) -> Message {
    let (written, span) = (name.text(), name.span());
    let message = Message::new(format!("there is no function `{}`", abridge(written)));
    let takes_these =
        |name: &str| FunctionId::named(name).is_some_and(|id| id.row().arity().contains(&given.len()));
    let operator = given.first().and_then(|first| first.name()).map(Token::text);
    if let Some(advice) = advice_for(written) {
        let message = message.help(advice);
        return if advice == BLOCK {
            message.fix(Fix::unsafe_edit("write `+ \"\"`", span, "+ \"\""))
        } else {
            message
        };
    }
    if let Some(meant) = synonym_of(written) {
        // A word may mean something else to its author, but these signs have one meaning.
        let is_certain =
            matches!(written, "==" | "&&" | "||" | "<>" | "≠" | "≤" | "≥" | "×" | "÷" | "−" | "**");
        let fix = Fix::safe_edit(format!("write {meant}"), span, meant)
            .safe_only_if(is_certain && takes_these(meant));
        return message.help(format!("TextPCG writes that `{meant}`")).fix(fix);
    }
    match (Variable::named(written), operator) {
        (Some(_), Some("=" | ":=")) => return message.help(format!("assign with `(set {written} value)`")),
        (_, Some(operator)) if given.len() == 2 && is_operator(operator) => {
            return message.help(format!("the operator comes first: `({operator} a b)`"));
        }
        (Some(_), _) if given.is_empty() => {
            let fix = Fix::safe_edit("add `get`", Span::empty_at(span.start), "get ");
            return message.help(format!("read the variable with `(get {written})`")).fix(fix);
        }
        (Some(_), _) => {
            return message.help(format!("a variable needs `(get {written})` or `(set {written} value)`"));
        }
        (None, _) => {}
    }
    if let Some(("get" | "set", register)) = written.split_at_checked(3)
        && register.parse::<i32>().is_ok()
    {
        return message.did_you_mean(span, &[format!("{} {register}", &written[..3])]);
    }
    let near = near_misses(written, FUNCTIONS.iter().map(|function| function.name));
    // `(attach 1)` is no typo for `attack`, which takes more arguments.
    let fits = near.iter().any(|name| takes_these(name));
    message.respell(span, written, &near).safe_only_if(|_| fits)
}

/// Whether `word` is a function that another language would put between two operands.
fn is_operator(word: &str) -> bool {
    let function = FunctionId::named(synonym_of(word).unwrap_or(word));
    function.is_some_and(|id| id.row().arity().contains(&2))
}

pub(super) fn invalid_place<'t>(tree: &'t Tree<'t>, place: Argument<'t>) -> Message {
    let message = Message::new("`get` and `set` need a register's number or a variable's name")
        .help("write it out, as in `(get 0)` or `(get player.name)`");
    let is_get =
        |call: Node<'_>| function_name(call).is_some_and(|name| name.text().eq_ignore_ascii_case("get"));
    let (meant, is_certain) = match place {
        Argument::Atom(string) if string.kind() == Kind::String => {
            (Variable::named(&string_value(string.text())).map(|variable| variable.to_string()), true)
        }
        Argument::Call(call) if is_get(call) => {
            (arguments(tree, call).next().map(|inner| tree.slice(inner.span()).to_owned()), false)
        }
        _ => (None, false),
    };
    let Some(meant) = meant else { return message };
    let fix = Fix::safe_edit(format!("write {}", abridge(&meant)), place.span(), meant);
    message.fix(fix.safe_only_if(is_certain)).keeping_words_apart(tree.text())
}

pub(super) fn missing_field(name: Token<'_>, owner: Owner) -> Message {
    let message = Message::new(format!("`{}` needs a field after it", owner.name())).help(fields_of(owner));
    // `(get player name)`
    let joined = |field: Token<'_>| {
        Variable::named(&format!("{}.{}", owner.name(), field.text().trim_start_matches('.')))
    };
    match name.next().and_then(|field| Some((field, joined(field)?))) {
        Some((field, variable)) => {
            message.did_you_mean(name.span().to(field.span()), &[variable.to_string()])
        }
        None => message,
    }
}

pub(super) fn unknown_variable(name: Token<'_>) -> Message {
    let (written, span) = (without_global(name.text()), name.span());
    let message = Message::new(format!("there is no variable `{}`", abridge(written)));
    let owners = || format!("before the dot comes {}", one_of(&Owner::NAMED.map(Owner::name)));
    let all = || Variable::all().map(|variable| variable.to_string());
    let Some((owner, field)) = written.split_once('.') else {
        let register = written.trim_start_matches(|c: char| !c.is_ascii_digit());
        let mut near: Vec<String> = all()
            .filter(|it| it.split_once('.').is_some_and(|(_, field)| field.eq_ignore_ascii_case(written)))
            .collect();
        if register.parse::<i32>().is_ok() {
            near.push(register.to_owned());
        }
        let message = message.help(VARIABLES);
        return if near.is_empty() {
            message.respell(span, written, &near_misses(written, all()))
        } else {
            message.did_you_mean(span, &near)
        };
    };
    // Safety is judged on the wrong half alone, so that a long right half does not make a guess look certain.
    let respell = |message: Message, wrong: &str, near: &[&str], whole: &dyn Fn(&str) -> String| {
        // The names of the four doors are too alike for any guess to be certain.
        let is_safe = near.iter().all(|meant| is_plain_typo(wrong, meant) && !meant.starts_with("open_"));
        let names: Vec<String> = near.iter().map(|meant| whole(meant)).collect();
        message.respell(span, written, &names).safe_only_if(|_| is_safe)
    };
    if let Some(owner) = Owner::named(owner) {
        let names = owner.fields().iter().map(|field| field.name);
        let near = match field.to_ascii_lowercase().as_str() {
            "hp" | "health" | "life" if owner.is_object() => vec!["hitpoints"],
            "damage" | "strength" if owner.is_object() => vec!["attack"],
            "open_north" | "open_east" | "open_south" | "open_west" => {
                near_misses(&field[.."open_n".len()], names)
            }
            _ => near_misses(field, names),
        };
        return respell(message.help(fields_of(owner)), field, &near, &|field| {
            format!("{}.{field}", owner.name())
        });
    }
    let near = match owner.to_ascii_lowercase().as_str() {
        "self" | "this" | "enemy" | "npc" => vec!["caller"],
        "room" => vec!["current_room"],
        "object" | "iterator" | "it" => vec!["object_iterator"],
        _ => near_misses(owner, Owner::NAMED.map(Owner::name)),
    };
    respell(message.help(owners()), owner, &near, &|owner| format!("{owner}.{field}"))
}

fn fields_of(owner: Owner) -> String {
    let names: Vec<&str> = owner.fields().iter().map(|field| field.name).collect();
    format!("after `{}.` comes {}", owner.name(), one_of(&names))
}

/// For `player.name` where `(get player.name)` belongs.
pub(super) fn variable_without_get(name: Token<'_>) -> Message {
    let read = format!("(get {})", name.text());
    Message::new(format!("`{}` is not a value", name.text()))
        .help(format!("read the variable with `{read}`"))
        .fix(Fix::safe_edit(format!("write {read}"), name.span(), read))
}

/// For names in a row, from `first` to `last`, that are no variables.
pub(super) fn bare_words(first: Token<'_>, last: Token<'_>) -> Message {
    let span = first.span().to(last.span());
    let written = first.text_to(last);
    let message = Message::new(format!("`{}` is not a value", abridge(written)));
    let is_string = |token: &Token<'_>| {
        token.kind() == Kind::String && token.text().starts_with('"') && token.text().ends_with('"')
    };
    if first.previous().filter(is_string).is_some_and(Token::touches_next)
        && last.next().as_ref().is_some_and(is_string)
        && last.touches_next()
    {
        let is_second_escaped = written.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let quotes = [span.start - 1, span.end].into_iter().take(if is_second_escaped { 1 } else { 2 });
        let escapes = quotes.map(|at| Edit::new(Span::empty_at(at), "\\")).collect();
        return message
            .help("a quote inside a string is written `\\\"`")
            .fix(Fix::unsafe_edits("escape the quotes", escapes));
    }
    let lower = written.to_ascii_lowercase();
    match (lower.as_str(), Owner::named(without_global(written))) {
        (_, Some(owner)) if owner.is_object() => {
            message.help(format!("read one of its fields, as in `(get {written}.name)` or `(get {written}.handle)`"))
        }
        ("#t" | "t" | "yes" | "on", _) => message.did_you_mean(span, &["true"]),
        ("#f" | "nil" | "no" | "off", _) => message.did_you_mean(span, &["false"]),
        ("left" | "right" | "front" | "far_front", _) => message.help("each side takes `true` or `false`, as in `(attack true false false false)`"),
        ("null" | "none", _) => message.help("there is no empty value; use `0`, `false` or `\"\"`"),
        ("=" | ":=", _) if first.previous().and_then(Token::previous).is_some_and(|it| it.text().eq_ignore_ascii_case("set")) => {
            message.help("`set` needs no sign: `(set place value)`")
        }
        ("then" | "else" | "%" | "mod", _) => message.help(advice_for(written).unwrap_or_default()),
        _ if is_operator(written) && !written.starts_with(char::is_alphabetic) => {
            message.help(format!("the operator comes first, in a call of its own: `({} a b)`", synonym_of(written).unwrap_or(written)))
        }
        _ if FunctionId::named(first.text()).is_some() => message.help(format!("call the function as `({} …)`", first.text())),
        _ if written.starts_with(['−', '–']) => message.did_you_mean(span, &[written.replace(['−', '–'], "-")]),
        _ => match near_misses(written, ["true", "false"])[..] {
            [] if written.contains('.') && first.index() == last.index() && !written.ends_with('.') => {
                message.help("a variable is read with `get`, as in `(get player.name)`, and a string needs double quotes")
            }
            [] => message
                .help("a string needs double quotes, and a register is read with `(get 0)`")
                .fix(Fix::unsafe_edit("put it in quotes", span, Quoted(written).to_string())),
            ref near => message.respell(span, written, near),
        },
    }
}
