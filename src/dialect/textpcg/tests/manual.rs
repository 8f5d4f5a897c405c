//! Keeps the manual's tables equal to the rows that they are made from.

use std::path::Path;

use crate::dialect::textpcg::functions::{FUNCTIONS, Function};
use crate::dialect::textpcg::value::Types;
use crate::dialect::textpcg::variables::Owner;

#[test]
fn the_tables_are_current() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/textpcg.md");
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let mut current = page.clone();
    for (header, rows) in [
        (
            "| Call | Takes | Does |\n| --- | --- | --- |\n",
            FUNCTIONS.iter().map(function_row).collect::<String>(),
        ),
        ("| Owner | Is |\n| --- | --- |\n", owner_rows()),
        ("| Variable | Holds | Default | Is |\n| --- | --- | --- | --- |\n", variable_rows()),
    ] {
        let start = current.find(header).unwrap() + header.len();
        let old = current[start..].split_inclusive('\n').take_while(|line| line.starts_with('|'));
        let end = start + old.map(str::len).sum::<usize>();
        current.replace_range(start..end, &rows);
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, current).unwrap();
    } else {
        assert!(
            page == current,
            "docs/textpcg.md is stale; regenerate it with: UPDATE_DOCS=1 cargo test --lib textpcg"
        );
    }
}

fn function_row(function: &Function) -> String {
    let mut call = format!("`{}`", function.signature());
    for alias in function.aliases {
        call = format!("{call}, or `{}`", alias.replace('|', "\\|"));
    }
    let mut takes: Vec<String> = function
        .parameters
        .iter()
        .map(|parameter| match parameter.types {
            Types::NONE => "a place".to_owned(),
            types => types.name(),
        })
        .collect();
    takes.dedup();
    format!("| {call} | {} | {} |\n", takes.join(", then "), function.help)
}

fn owner_rows() -> String {
    Owner::NAMED.map(|owner| format!("| `{}` | {} |\n", owner.name(), owner.help())).concat()
}

fn variable_rows() -> String {
    let mut rows = Vec::new();
    for (owner, prefix) in [
        (Owner::Global, ""),
        (Owner::Room, "current_room."),
        (Owner::Iterator, "OBJECT."),
        (Owner::Combat, "combat."),
    ] {
        rows.extend(owner.fields().iter().map(|field| {
            let (held, default) = (field.type_of().name(), field.initial_value());
            let access = if field.is_read_only { ", read-only" } else { "" };
            format!("| `{prefix}{}` | {held}{access} | `{default}` | {} |\n", field.name, field.help)
        }));
    }
    rows.concat()
}
