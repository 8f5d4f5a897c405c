use crate::harness::Folder;
use crate::programs::{MESSY, MISSPELT, TIDY, UNPARSABLE};

#[test]
fn it_rewrites_in_place_and_counts() {
    let folder = Folder::new().with("a.ppl", MESSY).with("b.ppl", TIDY);
    folder.run("pokefmt").stderr("1 file reformatted, 1 file already formatted\n").check();
    folder.holds("a.ppl", TIDY);
    folder.run("pokefmt --check").stderr("2 files already formatted\n").check();
}

#[test]
fn check_and_diff_write_nothing() {
    let folder = Folder::new().with("a.ppl", MESSY.trim_end().replace('\n', "\r\n"));
    let diff = "--- a.ppl\n+++ a.ppl\n@@ -1,3 +1,3 @@\n-wild mew appeared\r\n+WILD MEW APPEARED\r\n NAME MEW \"hi\"\r\n\
                -MEW   USED GROWL\n\\ No newline at end of file\n+MEW USED GROWL\r\n";
    for (flag, report) in [("--diff", diff), ("--check", "would reformat a.ppl\n"), ("--diff --check", diff)]
    {
        folder
            .run(&format!("pokefmt {flag}"))
            .status(1)
            .stdout(report)
            .stderr("1 file would be reformatted\n")
            .check();
    }
}

#[test]
fn it_filters_standard_input() {
    let folder = Folder::new();
    folder.run("pokefmt -").stdin(MESSY).stdout(TIDY).check();
    folder.run("pokefmt -").stdin(TIDY).stdout(TIDY).check();
    folder.run("pokefmt --canonical -").stdin(format!("~ Hello\n{MESSY}")).stdout(TIDY).check();
    folder.run("pokefmt --stdin-filename x.ppl -").stdin(UNPARSABLE).status(1).stderr_has("x.ppl:2:").check();
    folder
        .run("pokefmt --stdin-filename x.ppl y.ppl")
        .refuses("`--stdin-filename` names standard input, so give `-` or no path");
}

#[test]
fn a_syntax_error_stops_it_but_an_unknown_name_does_not() {
    let folder = Folder::new().with("a.ppl", UNPARSABLE).with("b.ppl", MISSPELT.replace(' ', "  "));
    folder.run("pokefmt").status(1).stderr_has("error[syntax-error]").check();
    folder.holds("a.ppl", UNPARSABLE);
    folder.holds("b.ppl", MISSPELT);
}

#[test]
fn a_flag_that_no_file_can_use_gets_a_warning() {
    let warning = "warning: `--annotate` has no effect here: it is for pokelang or pokelang-draft programs\n";
    Folder::new().run("pokefmt --annotate -").stdin(TIDY).stdout(TIDY).stderr(warning).check();
}
