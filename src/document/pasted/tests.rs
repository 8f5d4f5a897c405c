use crate::diagnostic::{Diagnostic, Fix, Message, Report, general};
use crate::dialect::Dialect;
use crate::document::testing::Bench;
use crate::document::{Document, FormatError};
use crate::options::FormatOptions;
use crate::source::Span;

const POKEPL: Bench = Bench(Dialect::PokePl);
const TEXTPCG: Bench = Bench(Dialect::TextPcg);
const HELLO: &str = "WILD MEW APPEARED\nNAME MEW \"hi\"\nMEW USED GROWL\n";
const BATTLE: &str = "Go! PIKACHU!\nFoe GARY sends out EEVEE!\nPIKACHU uses TACKLE!\n";

fn marked(text: &str, mark: impl Fn(usize) -> String) -> String {
    text.split_inclusive('\n').zip(9..).map(|(line, number)| mark(number) + line).collect()
}

fn quoted(text: &str) -> String {
    marked(text, |_| "> ".to_owned())
}

fn numbered(text: &str) -> String {
    marked(text, |number| format!("{number:>3}. "))
}

fn fenced(text: &str) -> String {
    format!("It's mine:  \n\n```text\n{text}```\n(no warranty)")
}

/// Each with what plain formatting keeps of it.
fn wrappings(text: &str) -> Vec<(String, String)> {
    let kept = |pasted: String| (pasted.clone(), pasted);
    let indented = marked(&format!("~~~~\n{text}~~~~\n"), |_| "   ".to_owned());
    vec![
        (quoted(text), text.to_owned()),
        (marked(text, |_| ">> ".to_owned()), text.to_owned()),
        (numbered(text), text.to_owned()),
        (marked(text, |number| format!("{number} | ")), text.to_owned()),
        (marked(text, |number| format!("{number}\t")), text.to_owned()),
        (quoted(&numbered(text)), text.to_owned()),
        (quoted(&fenced(text)), fenced(text)),
        (format!("<pre>\n{}</pre>\n", numbered(text)), format!("<pre>\n{text}</pre>\n")),
        (format!("Mine\n~~~\n{}~~~\n", numbered(text)), format!("Mine\n~~~\n{text}~~~\n")),
        kept(fenced(text)),
        kept(fenced(text).replace('\n', "\r\n")),
        kept(format!("Ash wrote:\n{}Thanks!\n", quoted(&format!("```\n{text}```\n")))),
        kept(format!("- A list:\n{indented}")),
        kept(format!("<p>Mine</p><PRE class=\"a\"><code>{text}</code></PRE><p>")),
    ]
}

#[test]
fn a_wrapped_program_is_detected_run_and_formatted() {
    let shouting = wrappings(HELLO);
    for ((pasted, _), (_, formatted)) in wrappings(&HELLO.to_lowercase()).iter().zip(&shouting) {
        assert_eq!(Dialect::detect(pasted, None), Some(Dialect::PokePl), "{pasted}");
        assert_eq!(POKEPL.output(pasted, ""), "hi\n");
        assert_eq!(&POKEPL.format(pasted), formatted);
        assert_eq!(POKEPL.canonical(pasted).replace('\r', ""), HELLO);
    }
}

#[test]
fn a_string_that_spans_lines_loses_only_the_marks() {
    for (pasted, _) in wrappings("(say \"a\n  b\n\nc\");\n") {
        assert_eq!(TEXTPCG.output(&pasted, ""), TEXTPCG.output("(say \"a\n  b\n\nc\");", ""), "{pasted}");
        TEXTPCG.format(&pasted);
    }
}

#[test]
fn the_edition_is_that_of_the_battle_inside() {
    for (battle, edition) in
        [(BATTLE.to_owned(), Dialect::PokeLang), (quoted(BATTLE), Dialect::PokeLangDraft)]
    {
        for pasted in [fenced(&battle), numbered(&battle), quoted(&fenced(&battle))] {
            assert_eq!(Dialect::detect(&pasted, None), Some(edition), "{pasted}");
        }
    }
}

#[test]
fn findings_and_editor_answers_have_the_places_of_the_file() {
    for (pasted, _) in wrappings(&HELLO.replace("GROWL", "GROWLL")) {
        let report = POKEPL.report(&pasted, false);
        assert_eq!(
            report.diagnostics.iter().map(|it| &pasted[it.span.range()]).collect::<Vec<_>>(),
            ["GROWLL"]
        );
        assert_eq!(POKEPL.fix_unsafely(&pasted), pasted.replace("GROWLL", "GROWL"));

        let document = POKEPL.parse(&pasted);
        let symbol = document.assistant().symbol(pasted.rfind("MEW").unwrap() as u32).unwrap();
        let edits = document.assistant().rename(&symbol, "ONIX").unwrap();
        assert_eq!(Fix::safe_edits("", edits).apply(&pasted), pasted.replace("MEW", "ONIX"));
    }
}

#[test]
fn any_edit_leaves_the_wrapping_working() {
    let text = "(a);\n(b);\n(c);\n";
    for (pasted, _) in wrappings(text).into_iter().filter(|(pasted, _)| !pasted.contains('\r')) {
        let document = TEXTPCG.parse(&pasted);
        let spans =
            (4..=text.len()).flat_map(|start| (start..=text.len()).map(move |end| Span::from(start..end)));
        for (span, new) in
            spans.flat_map(|span| ["", "(x);", "\n(x);", "(x);\n", "\n"].map(|new| (span, new)))
        {
            let fix = Fix::unsafe_edit("", span, new);
            let error = Diagnostic::error(&general::BAD_PASTE, span, Message::new("").fix(fix.clone()));
            let report = document.code().report_in_file(Report { diagnostics: vec![error], omitted: 0 });
            let fixed = report.diagnostics[0].fixes()[0].apply(&pasted);
            let code = TEXTPCG.parse(&fixed).code().text().to_owned();
            assert_eq!(code.trim_end(), fix.apply(text).trim_end(), "{span:?} {new:?} gave:\n{fixed}");
        }
    }
}

#[test]
fn invisible_characters_stay_only_in_strings_and_comments() {
    let pasted = "/\u{200b}/ so\u{ad}ft\u{2060}\n\u{feff}(s\u{ad}ay \u{200d}\"a\u{200d}b\"\u{200c});\n";
    assert_eq!(TEXTPCG.format(pasted), "// so\u{ad}ft\u{2060}\n(say \"a\u{200d}b\");\n");
}

#[test]
fn what_belongs_to_a_program_is_not_taken_for_a_wrapping() {
    let valid = format!("(say \"\n```\n{}```\");", HELLO.replace('"', "'"));
    assert_eq!(Dialect::detect(&valid, None), Some(Dialect::TextPcg));
    assert!(TEXTPCG.output(&valid, "").contains("```"));
    for (bench, invalid) in [
        (TEXTPCG, "// <pre>(say 1);</pre>\n(sya 2);"),
        (TEXTPCG, "99999999999"),
        (POKEPL, "~~~~\nWILD MEW APPEARED\n~~~~\nLEVEL MEW 1\nMEW USD GROWL\n"),
        (POKEPL, "~~~~\nWILD MEW APPEARED\nMEW USD GROWL\n"),
        (POKEPL, "WLD MEW APPEARED\nWILD ABRA APPEARED\n"),
        (POKEPL, "WILD MEW APPEARED\n~ a comment\nprint 5\n"),
    ] {
        let rules = bench.rules(invalid);
        assert!(bench.parse(invalid).code().is_whole(), "{invalid}");
        assert!(!rules.is_empty() && !rules.contains(&"bad-paste"), "{invalid}: {rules:?}");
    }
    assert!(Bench(Dialect::PaRappa).parse("```\n□·\u{200b}\n```\n").code().is_whole());
}

#[test]
fn an_accident_gets_one_message_and_its_fix() {
    let long_comment = "~ This program greets whoever happens to run it, and then\nit ends.\n";
    let mut drawn = String::new();
    for (dialect, pasted) in [
        (Dialect::PokePl, format!("{}\nIt prints:\n```\nhi\n```\n", fenced(HELLO))),
        (Dialect::PokePl, format!("```\n{HELLO}")),
        (Dialect::PokePl, format!("Go Mew!\n(by Ash)\n\n{HELLO}")),
        (Dialect::PokePl, format!("(c) Ash\n{HELLO}")),
        (Dialect::PokePl, quoted(&HELLO.replace("USED ", "USED\n"))),
        (Dialect::PokePl, format!("{long_comment}{HELLO}")),
        (Dialect::PokePl, format!("<pre>{}</pre>", HELLO.replace('"', "&quot;"))),
        (Dialect::PokePl, numbered(HELLO).replace("10.", "12.")),
        (Dialect::PokePl, HELLO.replace("WILD", "\x1b[1;32mWILD\x1b[0m")),
        (Dialect::PokeLang, format!("Hello, World!\n{BATTLE}")),
        (Dialect::TextPcg, "Greeting, by Ash\n(say \"hi\");\n".to_owned()),
        (Dialect::TextPcg, "(say (if (&lt; 1 2) &#34;a&#x22; \"b\"));\n".to_owned()),
    ] {
        let bench = Bench(dialect);
        assert_eq!(Dialect::detect(&pasted, None), Some(dialect), "{pasted}");
        assert_eq!(bench.rules(&pasted), ["bad-paste"], "{pasted}");
        assert_eq!(bench.run(&pasted, "").errors, bench.report(&pasted, false));
        let fixed = bench.fix_unsafely(&pasted);
        assert!(fixed == pasted || bench.parse(&fixed).is_valid(), "{fixed}");
        drawn += &bench.check(&pasted);
    }
    insta::assert_snapshot!(drawn);
}

#[test]
fn a_binary_file_gets_one_message() {
    assert_eq!(POKEPL.rules("PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\nWILD\n"), ["binary-file"]);
}

#[test]
fn the_tree_holds_the_wrapping() {
    let document = Document::parse("> ```\n> (say\n>   1); // a\n> ```\n", Dialect::TextPcg).unwrap();
    let wrapping = document.root().descendants().filter(|node| node.kind() == "Wrapping");
    let found: Vec<_> = wrapping.map(|node| (node.text(), node.parent().unwrap().kind())).collect();
    assert_eq!(found, [("> ```\n> ", "Script"), ("> ", "Call"), ("> ```\n", "Script")]);
    for node in document.root().descendants() {
        if node.is_token() {
            assert!(node.span().range().all(|offset| document.node_at(offset) == Some(node)));
        } else {
            assert_eq!(node.children().map(crate::SyntaxNode::text).collect::<String>(), node.text());
        }
        assert_eq!(node.ancestors().last(), Some(document.root()));
    }
    assert_eq!(document.node_at(document.text().len()), None);
}

#[test]
fn quoted_pokestack_needs_no_space_after_its_marks() {
    assert_eq!(Bench(Dialect::PokeStack).output(">6 7 *\n>outi\n", ""), "42");
}

#[test]
fn a_quoted_fence_with_an_unquoted_line_is_formatted_once_and_for_all() {
    let pasted = "> ```\n> WILD MEW APPEARED\nNAME MEW \"hi\"\n> MEW USED GROWL\n> ```\n";
    assert_eq!(POKEPL.format(pasted), format!("```\n{HELLO}```\n"));
}

#[test]
fn an_entity_is_not_blamed_if_its_character_would_be_a_syntax_error() {
    assert_eq!(Bench(Dialect::PokeStack).rules("1 &quot; ouka"), ["unknown-name"; 2]);
}

#[test]
fn a_battle_loses_its_marks_though_it_names_the_other_edition() {
    let battle = format!("// edition: draft\n{}", BATTLE.replace(" uses", "\nuses"));
    assert_eq!(Bench(Dialect::PokeLang).output(&quoted(&battle), ""), "133\n");
}

#[test]
fn marks_stay_if_one_of_them_closes_a_tag() {
    let pasted = "> <pre\n> 6 7 *\n> </pre>\n";
    let formatted = Bench(Dialect::PokeStack).format(pasted);
    assert!(formatted.starts_with("> <pre\n>"), "{formatted}");
}

#[test]
fn formatting_refuses_to_turn_an_invalid_text_into_a_wrapped_program() {
    for (text, options) in [
        ("```x // a`b\n1 outi\n```\n", FormatOptions::CANONICAL),
        ("```x // a`b\n1\u{200b} outi\n```\n", FormatOptions::CANONICAL),
        ("1. 7\n// why\n2. outi\n", FormatOptions::CANONICAL),
        ("\u{2003}```\n1 outi\n```\n", FormatOptions::PLAIN),
    ] {
        let refusal = Document::parse(text, Dialect::PokeStack).unwrap().format(&options);
        assert!(
            matches!(&refusal, Err(FormatError::Syntax(report)) if !report.is_empty()),
            "{text}: {refusal:?}"
        );
    }
}
