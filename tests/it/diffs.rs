//! `--diff` of both tools, as `patch` and `git apply` take it.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;

use crate::harness::{Folder, is_available};
use crate::programs::{MESSY, MISSPELT, TIDY, as_saved};

/// The command that prints a diff, the one that writes, and a program that they change.
const TOOLS: [(&str, &str, &str); 2] = [
    ("pokefmt -q --diff", "pokefmt -q", MESSY),
    ("pokecheck -q --unsafe-fixes --diff", "pokecheck -q --unsafe-fixes --fix --exit-zero", MISSPELT),
];

/// Asserts that, in the folder `a`, applying the diff of `paths` does just what the tool does.
#[track_caller]
fn applies(folder: &Folder, (differ, writer, _): (&str, &str, &str), paths: &str) {
    folder.run(&format!("cp -R a written && cd written && {writer} {paths} >/dev/null")).check();
    folder.run("diff -r a written").status(1).stdout_has("").check();
    for (probe, applier) in
        [("patch --version", "patch -s -p0"), ("git --version", "git apply -p0 --whitespace=nowarn")]
    {
        if is_available(probe) {
            let patch =
                format!("rm -rf b && cp -R a b && cd b && {differ} {paths} >../patch; {applier} <../patch");
            folder.run(&patch).check();
            folder.run("diff -r b written").check();
        }
    }
}

#[test]
fn a_diff_applies_whatever_the_bytes() {
    for tool in TOOLS {
        let text = tool.2;
        let files = [
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replacen('\n', "\r\n", 1).into_bytes(),
            text.replacen('\n', "\r", 1).into_bytes(),
            text.trim_end().into(),
            format!("~ \x1b[2J \x0c \u{202e} x\n{text}").into_bytes(),
            [b"~ caf\xe9 \x81 x\n", text.as_bytes()].concat(),
            format!("{text}{}{}", "MEW USED GROWL\n".repeat(9), text.lines().last().unwrap()).into_bytes(),
            b"\n\n".to_vec(),
        ];
        let folder = Folder::new();
        for (index, bytes) in files.iter().enumerate() {
            folder.write(&format!("a/{index}.ppl"), bytes);
        }
        applies(&folder, tool, "");
    }
}

#[test]
fn a_diff_applies_whatever_the_name() {
    for tool in TOOLS {
        let names =
            ["a b", " lead", "tab\tbed", "new\nline", "q\"uo\\te", "é♀", "-dash", "\x1b", "sub dir/x"];
        let folder = names.iter().fold(Folder::new(), |it, name| it.with(&format!("a/{name}.ppl"), tool.2));
        // Some file systems take only Unicode names.
        let _ = fs::write(folder.path("a").join(OsStr::from_bytes(b"caf\xe9.ppl")), tool.2);
        applies(&folder, tool, "");
    }
}

#[test]
fn a_diff_applies_however_the_file_is_reached() {
    for tool in TOOLS {
        let folder = (1..=5).fold(Folder::new(), |it, name| it.with(&format!("a/sub/{name}.ppl"), tool.2));
        folder.run("cd a && ln -s sub/4.ppl link.ppl && ln -s sub linked").check();
        applies(&folder, tool, r#"./sub/1.ppl sub/../sub/2.ppl "$PWD/sub/3.ppl" link.ppl linked/5.ppl"#);
    }
}

#[test]
fn a_diff_of_utf16_is_kept_out_of_the_patch() {
    for (differ, _, text) in TOOLS {
        let folder = Folder::new().with("a.ppl", &as_saved(text)[0]);
        let warning = "a.ppl is UTF-16, which no patch can change";
        let [_, errors] = folder.run(differ).status(1).stderr_has(warning).check();
        assert!(errors.contains("\n+MEW USED GROWL\n"), "{errors}");
    }
}

#[test]
fn a_terminal_shows_lines_that_end_in_cr_as_lines() {
    let folder = Folder::new().with("a.ppl", format!("{TIDY}mew used growl\n").replace('\n', "\r"));
    let shown = folder.on_terminal("pokefmt -q --diff --color never");
    assert!(shown.ends_with(" MEW USED GROWL\n-mew used growl\n+MEW USED GROWL\n"), "{shown}");
}
