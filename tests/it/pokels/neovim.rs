//! A real editor, set up as the manual says.

use std::fs;
use std::io::Write;
use std::process::Command;

use crate::harness::{Folder, in_project};

#[test]
fn neovim_works_with_the_set_up_of_the_manual() {
    if Command::new("nvim").arg("--version").output().is_err() {
        // Written past the test harness, which hides what a passing test prints.
        return writeln!(std::io::stderr(), "skipped: the test with Neovim needs `nvim`").unwrap();
    }
    let page = fs::read_to_string(in_project("docs/editors.md")).unwrap();
    let set_up = page.split("```").find_map(|block| block.strip_prefix("lua\n")).unwrap();
    let folder = Folder::new()
        .with("init.lua", set_up)
        .with("session.lua", include_str!("neovim.lua"))
        .with(
            "a.ppl",
            "wild mew appeared\r\nmew used substitute\r\nname mew like \"🎵♀\"\r\nmew used growl\r\n\r\n",
        )
        .with("b.parappa", "(🎵)□··○··· □\n");
    let call = folder.run("nvim --headless -n -i NONE -u init.lua a.ppl -c 'luafile session.lua' -c 'cquit'");
    call.stderr_has("")
        .stdout("unknown-name at byte 29\n~ %s\n**Cell 2** is **3**\nTrainer 1:\npokebattle\n")
        .check();
    folder.holds(
        "a.ppl",
        "WILD MUK APPEARED\r\nMUK USED SUBSTITUTE\r\nNAME MUK LIKE \"🎵♀\" JOIN MUK\r\nMUK USED GROWL\r\n",
    );
}
