//! How the tools write files.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::time::SystemTime;

use crate::harness::{Folder, is_available};
use crate::programs::{MESSY, MISSPELT, TIDY, as_saved};

/// Each command that writes, and a program that it turns into `TIDY`.
const WRITERS: [(&str, &str); 2] = [("pokefmt -q", MESSY), ("pokecheck -q --fix --unsafe-fixes", MISSPELT)];

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn a_file_that_needs_no_change_is_not_touched() {
    for (writer, _) in WRITERS {
        let folder = Folder::new().with("a.ppl", TIDY);
        File::open(folder.path("a.ppl")).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        folder.run(writer).check();
        assert_eq!(folder.path("a.ppl").metadata().unwrap().mtime(), 0);
    }
}

#[test]
fn the_mode_and_the_owner_stay() {
    for (writer, text) in WRITERS {
        let folder = Folder::new().with("a.ppl", text);
        // Only root can give a file away.
        let _ = chown(folder.path("a.ppl"), Some(12345), Some(12345));
        set_mode(&folder, "a.ppl", 0o751);
        let identity = || folder.path("a.ppl").metadata().map(|it| (it.mode(), it.uid(), it.gid())).unwrap();
        let before = identity();
        folder.run(writer).check();
        folder.holds("a.ppl", TIDY);
        assert_eq!((identity(), folder.names()), (before, vec!["a.ppl".to_owned()]));
    }
}

#[test]
fn links_of_both_kinds_stay() {
    for (writer, text) in WRITERS {
        let folder = Folder::new().with("real/a.ppl", text).with("b.ppl", text);
        symlink("real/a.ppl", folder.path("soft.ppl")).unwrap();
        fs::hard_link(folder.path("b.ppl"), folder.path("hard.txt")).unwrap();
        folder.run(&format!("{writer} soft.ppl b.ppl")).check();
        assert!(folder.path("soft.ppl").is_symlink());
        folder.holds("real/a.ppl", TIDY);
        folder.holds("hard.txt", TIDY);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let padding = "MEW USED GROWL\n".repeat(500);
    let growing = format!("{TIDY}IS MEW SAME AS \"hi\"?\n{padding}OKAY\n");
    let shrinking = WRITERS.map(|(writer, text)| (writer, format!("{text}{padding}")));
    for (writer, text) in shrinking.into_iter().chain([("pokefmt -q", growing)]) {
        for names in [&["a.ppl"][..], &["a.ppl", "twin.txt"]] {
            let folder = Folder::new().with("a.ppl", &text);
            if let [_, twin] = names {
                fs::hard_link(folder.path("a.ppl"), folder.path(twin)).unwrap();
            }
            folder.run(&format!("ulimit -f 2; {writer}")).refuses("cannot write a.ppl: file too large");
            folder.holds("a.ppl", &text);
            assert_eq!(folder.names(), names);
        }
    }
}

#[test]
fn a_read_only_file_can_be_checked_but_is_not_replaced() {
    let folder = Folder::new().with("a.ppl", MESSY);
    set_mode(&folder, "a.ppl", 0o444);
    folder.run("pokefmt -q --check").status(1).stdout("would reformat a.ppl\n").check();
    let is_root = File::options().write(true).open(folder.path("a.ppl")).is_ok();
    if is_root {
        folder.run("pokefmt -q").check();
    } else {
        folder.run("pokefmt -q").refuses("cannot write a.ppl: permission denied");
    }
    folder.holds("a.ppl", if is_root { TIDY } else { MESSY });
    assert_eq!(folder.path("a.ppl").metadata().unwrap().mode() & 0o777, 0o444);
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_rewritten() {
    let folder = Folder::new().with("shut/a.ppl", MESSY);
    set_mode(&folder, "shut", 0o555);
    folder.run("pokefmt -q").check();
    set_mode(&folder, "shut", 0o755);
    folder.holds("shut/a.ppl", TIDY);
}

#[test]
fn the_encoding_the_mark_and_the_line_ending_stay() {
    for (writer, text) in WRITERS {
        let folder = Folder::new();
        for (index, saved) in as_saved(&format!("~é♀\n{text}")).iter().enumerate() {
            folder.write(&format!("{index}.ppl"), saved);
        }
        folder.run(writer).check();
        for (index, saved) in as_saved(&format!("~é♀\n{TIDY}")).iter().enumerate() {
            folder.holds(&format!("{index}.ppl"), saved);
        }
    }
    let legacy = |text: &str| [b"~caf\xe9\n", text.as_bytes()].concat();
    let folder = Folder::new().with("a.ppl", legacy(MESSY));
    folder.run("pokefmt -q - <a.ppl >piped.txt && pokefmt -q").check();
    folder.holds("a.ppl", legacy(TIDY));
    folder.holds("piped.txt", legacy(TIDY));
}

#[test]
#[cfg(target_os = "linux")]
fn the_access_list_and_other_attributes_stay_and_none_is_inherited() {
    // Linux's encoding of an access list that lets in the owner and user 4321, but not the group.
    let mut list = 2_u32.to_le_bytes().to_vec();
    let nobody = u32::MAX;
    for (tag, rights, id) in
        [(1_u16, 6_u16, nobody), (2, 6, 4321), (4, 0, nobody), (16, 6, nobody), (32, 0, nobody)]
    {
        list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    for (writer, text) in WRITERS {
        let folder = Folder::new().with("listed.ppl", text).with("plain.ppl", text);
        let attributes = [
            ("listed.ppl", "system.posix_acl_access", &list[..]),
            ("listed.ppl", "user.origin", b"wiki"),
            (".", "system.posix_acl_default", &list),
        ];
        if attributes.iter().any(|(file, name, value)| xattr::set(folder.path(file), name, value).is_err()) {
            return eprintln!("skipped: this file system has no access lists");
        }
        folder.run(writer).check();
        folder.holds("listed.ppl", TIDY);
        for (file, name, value) in attributes {
            assert_eq!(xattr::get(folder.path(file), name).unwrap().as_deref(), Some(value));
        }
        assert_eq!(xattr::get(folder.path("plain.ppl"), "system.posix_acl_access").unwrap(), None);
    }
}

#[test]
fn a_mount_point_is_written_in_place() {
    if is_available("touch a b && unshare -rm mount --bind a b") {
        let folder = Folder::new().with("host.txt", MESSY).with("guest.ppl", "");
        folder.run("unshare -rm sh -c 'mount --bind host.txt guest.ppl && pokefmt -q'").check();
        folder.holds("host.txt", TIDY);
        assert_eq!(folder.names(), ["guest.ppl", "host.txt"]);
    }
}

#[test]
fn an_output_may_be_a_stream_or_a_link_to_a_new_file() {
    for writer in ["pokec --to pokestack a.pokes -o", "pokerun a.tpcg --save-world"] {
        let folder = Folder::new().with("a.pokes", "1 2 +\n").with("a.tpcg", "(set 0 7);\n");
        folder.run(&format!("{writer} file && mkfifo pipe && ln -s new link")).check();
        let content = fs::read_to_string(folder.path("file")).unwrap();
        for rest in ["-", "/dev/stdout | cat", "pipe & cat pipe", "link && test -L link && cat new"] {
            folder.run(&format!("{writer} {rest}")).stdout(&content).check();
        }
        for rest in ["/dev/stdout >>log", "/dev/fd/3 3>>log"] {
            folder.run(&format!("echo kept >log; {writer} {rest}")).check();
            folder.holds("log", format!("kept\n{content}"));
        }
        folder.run(&format!("{writer} /dev/null")).check();
        folder.run(&format!("{writer} .")).refuses("cannot write .: is a directory");
        assert!(!folder.path("-").exists());
    }
}

#[test]
fn an_output_never_replaces_the_source_under_another_name() {
    let folder = Folder::new().with("a.pokes", "1 2 +\n");
    folder
        .run("ln a.pokes twin && pokec --to js a.pokes -o twin")
        .status(2)
        .stderr_has("would replace the source")
        .check();
    folder.holds("a.pokes", "1 2 +\n");
}
