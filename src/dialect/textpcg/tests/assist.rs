use crate::diagnostic::Fix;
use crate::dialect::textpcg::TextPcg;
use crate::dialect::textpcg::kind::Kind;
use crate::dialect::{Assist, Frontend};
use crate::syntax::Tree;

/// Asks at the `‸` in `marked`.
fn at<T>(marked: &str, ask: impl FnOnce(&Tree<'_, Kind>, u32) -> T) -> T {
    let text = marked.replace('‸', "");
    ask(&TextPcg.parse(&text).unwrap(), marked.find('‸').unwrap() as u32)
}

fn offers(marked: &str) -> Vec<String> {
    at(marked, |tree, offset| {
        TextPcg.completions(tree, offset).items.into_iter().map(|item| item.text).collect()
    })
}

#[test]
fn highlights_tell_registers_from_numbers() {
    let found = at("‸(if true (set 1 (+ 1 (get main_text))) (say \"a", |tree, _| {
        let all = TextPcg.highlights(tree).into_iter();
        all.map(|(span, kind)| format!("{}:{kind:?}", tree.slice(span))).collect::<Vec<_>>().join(" ")
    });
    let expected = "if:Keyword true:Keyword set:Function 1:Variable +:Operator 1:Number get:Function \
                    main_text:Property say:Function \"a:String";
    assert_eq!(found, expected);
}

#[test]
fn hover_explains_functions_variables_and_registers() {
    let hover = |marked| at(marked, |tree, offset| TextPcg.hover(tree, offset).map(|hover| hover.markdown));
    assert!(hover("(I‸F").unwrap().starts_with("`(if condition then [else])`\n\nEvaluates one branch"));
    assert!(hover("(‸& ").unwrap().starts_with("`(and a b …)`"));
    assert!(hover("(get global.player.attack‸)").unwrap().starts_with("`player.attack`: an integer"));
    assert!(hover("(get ‸3)").unwrap().starts_with("Register 3"));
    assert_eq!(hover("(set 3 ‸3)"), None);
}

#[test]
fn completions_know_the_place() {
    let has = |marked, item: &str| offers(marked).iter().any(|offer| offer == item);
    assert!(has("(say (‸", "choose") && has("(be‸)", "between") && !has("(‸)", "main_text"));
    assert!(has("(get player.‸)", "player.hit_chance") && has("(get global.m‸", "global.main_text"));
    assert!(has("(feoir (set ‸", "object_iterator.name") && !has("(set ‸", "object_iterator.name"));
    assert!(has("(get ‸", "combat.vulnerable_to_attack") && !has("(set ‸", "combat.vulnerable_to_attack"));
    assert!(has("(set 12 0); (get ‸)", "12") && has("(not t‸)", "true"));
    for nothing in ["(say \"(‸\")", "(get // ‸", "(get 0); ‸"] {
        assert_eq!(offers(nothing), [""; 0], "{nothing}");
    }
    assert_eq!(at("(get pl‸ay)", |tree, offset| TextPcg.completions(tree, offset).typed.range()), 5..9);
}

#[test]
fn choices_are_numbered() {
    let hints = at("‸(choose (get 0) 7 (get 1))", |tree, _| TextPcg.hints(tree, tree.root().span()));
    let hints: Vec<_> = hints.iter().map(|hint| (hint.offset, hint.text.as_str())).collect();
    assert_eq!(hints, [(16, "0:"), (18, "1:")]);
}

#[test]
fn a_register_is_defined_by_its_first_set_and_can_be_renumbered() {
    at("(get ‸1); (set 01 1); (set 2 (get +1", |tree, offset| {
        let symbol = TextPcg.symbol(tree, offset).unwrap();
        assert_eq!(tree.slice(symbol.definition), "01");
        let rename = |name| {
            TextPcg.rename(tree, &symbol, name).map(|edits| Fix::safe_edits("", edits).apply(tree.text()))
        };
        assert_eq!(rename("7").unwrap(), "(get 7); (set 7 1); (set 2 (get 7");
        assert_eq!(rename("2").unwrap_err(), "register 2 is already in use");
        assert!(rename("gold").is_err() && rename("-1").is_err());
    });
}
