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

#[test]
fn gitignore_holds_for_a_walk_but_not_for_a_named_file() {
    let folder = messy(&["a.ppl", "built/b.ppl", "sub/c.ppl", "sub/draft.ppl", "repository/draft.ppl"])
        .with(".gitignore", "built/\ndraft.ppl\n")
        .with("repository/.git/HEAD", "");
    selects(&folder, "pokefmt", &["a.ppl", "sub/c.ppl"]);
    selects(&folder, "cd sub; pokefmt", &["c.ppl"]);
    selects(&folder, "pokefmt sub/draft.ppl", &["sub/draft.ppl"]);
    selects(&folder, "cd repository; pokefmt", &["draft.ppl"]);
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
