//! Which files a command line selects, and in what order.

use std::os::unix::fs::symlink;

use crate::harness::Folder;
use crate::programs::{MESSY, MISSPELT, TIDY, UNPARSABLE};

pub(crate) fn messy(names: &[&str]) -> Folder {
    names.iter().fold(Folder::new(), |folder, name| folder.with(name, MESSY))
}

/// Asserts that a line which ends in `pokefmt` and its arguments selects these messy files.
#[track_caller]
pub(crate) fn selects(folder: &Folder, line: &str, names: &[&str]) {
    let listed: Vec<String> = names.iter().map(|name| format!("would reformat {name}\n")).collect();
    folder
        .run(&format!("{line} -q --check"))
        .status((!names.is_empty()).into())
        .stdout(listed.concat())
        .check();
}

#[test]
fn a_walk_takes_the_extensions_in_any_case_and_follows_no_link() {
    let folder =
        messy(&["in/b.PPL", "in/a.ppl", "in/.hidden/c.ppl", "in/.git/d.ppl", "in/e.txt", "out/f.ppl"]);
    symlink("../out", folder.path("in/folder")).unwrap();
    symlink("../out/f.ppl", folder.path("in/file.ppl")).unwrap();
    symlink(".", folder.path("in/circle")).unwrap();
    selects(&folder, "cd in; mkfifo pipe.ppl; pokefmt", &[".hidden/c.ppl", "a.ppl", "b.PPL"]);
    selects(&folder, "pokefmt in/e.txt in/folder", &["in/e.txt", "in/folder/f.ppl"]);
}

/// Asserts that in `inside`, a walk, `--force-exclude` and `--stdin-filename` all choose `chosen`,
/// and leave out `others`.
#[track_caller]
fn all_choose(folder: &Folder, inside: &str, chosen: &[&str], others: &[&str]) {
    selects(folder, &format!("cd {inside}; pokefmt"), chosen);
    let all = [others, chosen].concat();
    selects(folder, &format!("cd {inside}; pokefmt --force-exclude {}", all.join(" ")), chosen);
    for name in all {
        for path in [name.to_owned(), format!("\"$PWD/{name}\"")] {
            let printed = if chosen.contains(&name) { TIDY } else { MESSY };
            folder
                .run(&format!("cd {inside}; pokefmt --stdin-filename {path}"))
                .stdin(MESSY)
                .stdout(printed)
                .check();
        }
    }
}

#[test]
fn ignore_files_count_only_inside_a_repository() {
    let others = ["built/b.ppl", "global.ppl", "local.ppl", "sub/deep/c.ppl", "sub/draft.ppl"];
    let chosen = ["a.ppl", "inner/draft.ppl", "sub/c.ppl", "sub/deep/draft.ppl"];
    let folder = messy(&[&others[..], &chosen].concat())
        .with(".gitignore", "built/\n!built/b.ppl\ndraft.ppl\n")
        .with("sub/deep/.gitignore", "/c.ppl\n!draft.ppl\n")
        .with(".config/git/ignore", "global.ppl\n")
        .with("inner/.git/HEAD", "");
    all_choose(&folder, "sub", &["c.ppl", "deep/c.ppl", "deep/draft.ppl", "draft.ppl"], &[]);

    folder.write(".git/info/exclude", "local.ppl\n");
    all_choose(&folder, ".", &chosen, &others);
    all_choose(&folder, "sub", &["c.ppl", "deep/draft.ppl"], &["draft.ppl", "deep/c.ppl", "../built/b.ppl"]);
    all_choose(&folder, "built", &["b.ppl"], &[]);
    selects(&folder, "pokefmt sub/draft.ppl", &["sub/draft.ppl"]);

    folder.write(".gitconfig", "[core]\n\texcludesFile = ~/mine\n");
    folder.write("mine", "c.ppl\n");
    all_choose(&folder, "sub", &["deep/draft.ppl"], &["c.ppl"]);
}

#[test]
fn excludes_and_links_mean_the_same_however_a_file_is_found() {
    let others = ["old/drop.ppl", "vendor/keep.ppl", "vendor/own/c.ppl"];
    let folder = messy(&[&others[..], &["a.ppl", "old/keep.ppl", "src/b.ppl"]].concat())
        .with("pokekit.toml", "exclude = ['vendor/', '!vendor/keep.ppl', 'old/*', '!./old/keep.ppl']")
        .with("vendor/own/pokekit.toml", "");
    for (target, link) in
        [("vendor/keep.ppl", "file.ppl"), ("vendor", "shortcut"), ("src", "alias"), (".", "circle")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    let linked = ["file.ppl", "shortcut/keep.ppl", "alias/b.ppl", "circle/a.ppl"];
    all_choose(&folder, ".", &["a.ppl", "old/keep.ppl", "src/b.ppl"], &[&others[..], &linked].concat());
    all_choose(&folder, "alias", &["b.ppl"], &["../vendor/keep.ppl"]);
    all_choose(&folder, "vendor/own", &["c.ppl"], &[]);
    selects(&folder, "pokefmt --force-exclude vendor/../a.ppl", &["vendor/../a.ppl"]);

    folder.run("cd vendor; pokefmt -q").stderr_has("the working folder is excluded").check();
    selects(&folder, "cd vendor; pokefmt .", &["keep.ppl", "own/c.ppl"]);
}

#[test]
fn an_empty_battle_fails_no_hook() {
    let folder = Folder::new().with("a.poke", "").with("b.poke", "\u{feff} \r\n");
    for config in ["", "dialect = 'pokebattle'"] {
        folder.write("pokekit.toml", config);
        for tool in ["pokefmt", "pokefmt --check", "pokefmt --diff", "pokecheck", "pokecheck --fix"] {
            folder.run(&format!("{tool} -q --force-exclude a.poke b.poke")).check();
        }
    }
    folder.holds("b.poke", "\u{feff} \r\n");
    folder.run("pokefmt --stdin-filename new.poke").stdin("\n").stdout("\n").check();
    folder.run("pokecheck -q --dialect pokebattle a.poke").status(1).stdout_has("error").check();
}

#[test]
fn a_file_counts_once_however_often_it_is_named() {
    selects(&messy(&["a.ppl", "sub/b.ppl"]), "pokefmt sub/b.ppl . sub/../a.ppl", &["sub/b.ppl", "a.ppl"]);
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let folder = messy(&["z.ppl"]).with("bad.ppl", UNPARSABLE);
    let summary = "1 file reformatted, 2 files could not be formatted\n";
    folder.run("pokefmt gone.ppl .").status(2).stderr_has(summary).check();
    folder.holds("z.ppl", TIDY);
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads() {
    let folder = Folder::new();
    for index in 0..60 {
        let padding = "MEW USED GROWL\n".repeat(index % 7 * 100);
        folder.write(&format!("{}/{index}.ppl", index % 5), format!("{MISSPELT}{padding}\n\n"));
    }
    for tool in ["pokecheck -q", "pokefmt -q --diff", "pokerun --batch"] {
        let [report, _] = folder.run(&format!("{tool} --jobs 1")).status(1).stdout_has("4/59.ppl").check();
        folder.run(&format!("{tool} --jobs 8")).status(1).stdout(report).check();
    }
}
