//! The examples in the README and the manual.

use std::fs;

use pokekit::{Dialect, Limit};

use crate::harness::{Folder, TOOLS, files_in, in_project};

/// A fenced block of a page.
struct Block {
    /// `page-line`, which names the block in a failure.
    place: String,
    language: String,
    text: String,
}

fn pages() -> Vec<Vec<Block>> {
    let pages = files_in(&in_project("")).into_iter().chain(files_in(&in_project("docs")));
    let pages = pages.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages
        .map(|path| blocks(path.file_stem().unwrap().to_str().unwrap(), &fs::read_to_string(&path).unwrap()))
        .collect()
}

fn blocks(name: &str, page: &str) -> Vec<Block> {
    let (mut lines, mut blocks) = (page.split_inclusive('\n').zip(1..), Vec::new());
    while let Some((line, number)) = lines.next() {
        if let Some(language) = line.strip_prefix("```") {
            let text =
                lines.by_ref().map(|(line, _)| line).take_while(|line| !line.starts_with("```")).collect();
            blocks.push(Block {
                place: format!("{name}-{number}"),
                language: language.trim().to_owned(),
                text,
            });
        }
    }
    blocks
}

/// A program is fenced with its dialect's name, and followed by `input`, if any, and `output`.
#[test]
fn every_whole_program_prints_what_its_page_says() {
    let (folder, mut count) = (Folder::new(), 0);
    for blocks in pages() {
        for (index, program) in blocks.iter().enumerate() {
            let Ok(dialect) = program.language.parse::<Dialect>() else { continue };
            let mut rest = blocks[index + 1..].iter().peekable();
            let input = rest.next_if(|block| block.language == "input").map_or("", |block| &block.text);
            let output = rest.next_if(|block| block.language == "output");
            let output = output.unwrap_or_else(|| panic!("{} has no `output` block", program.place));
            folder.write(&program.place, &program.text);
            let call = folder.run(&format!("pokerun --dialect {dialect} {}", program.place)).stdin(input);
            // A fence cannot show whether the last line has an ending.
            let [printed, _] = call.stdout_has("").check();
            assert_eq!(
                printed.trim_end_matches('\n'),
                output.text.trim_end_matches('\n'),
                "{}",
                program.place
            );
            count += 1;
        }
    }
    assert!(count > 0);
}

/// In a `console` block, each `$ ` line is followed by all that it prints. The blocks of one page
/// share a folder, and a first `$ cat NAME` creates that file.
#[test]
fn every_session_goes_as_its_page_says() {
    let mut count = 0;
    for blocks in pages() {
        let folder = Folder::new();
        std::os::unix::fs::symlink(in_project("corpus"), folder.path("corpus")).unwrap();
        for block in blocks.iter().filter(|block| block.language == "console") {
            for exchange in format!("\n{}", block.text.trim_end()).split("\n$ ").skip(1) {
                let (line, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                if let Some(name) = line.strip_prefix("cat ").filter(|name| !folder.path(name).exists()) {
                    folder.write(name, format!("{shown}\n"));
                }
                let [printed, _] = folder.run(&format!("({line}) 2>&1 || true")).stdout_has("").check();
                assert_eq!(printed.trim_end(), shown.trim_end(), "{}: {line}", block.place);
                count += 1;
            }
        }
    }
    assert!(count > 0);
}

#[test]
fn the_manual_names_every_flag() {
    let manual: String =
        files_in(&in_project("docs")).iter().filter_map(|page| fs::read_to_string(page).ok()).collect();
    for tool in TOOLS.into_iter().chain(["pokediff"]) {
        let [help, _] = Folder::new().run(&format!("{tool} --help")).stdout_has("--help").check();
        for flag in help.split(|c: char| c != '-' && !c.is_alphabetic()).filter(|word| word.starts_with("--"))
        {
            assert!(manual.contains(&format!("`{flag}")), "no page has {tool} {flag}");
        }
    }
}

#[test]
fn the_manual_gives_the_true_limits() {
    use Limit::{
        ArraySize, CallDepth, DictionarySize, IntegerSize, Memory, Nesting, OutputSize, SourceSize,
        StackHeight, StringSize, Tokens,
    };
    let page = fs::read_to_string(in_project("docs/tools.md")).unwrap().replace(',', "");
    for limit in [
        SourceSize,
        Tokens,
        Nesting,
        CallDepth,
        StackHeight,
        DictionarySize,
        IntegerSize,
        StringSize,
        ArraySize,
        Memory,
        OutputSize,
    ] {
        let wording = limit.to_string();
        let (_, amount) = wording.rsplit_once(" of").unwrap();
        assert!(page.contains(amount), "docs/tools.md does not give {limit}");
    }
}
