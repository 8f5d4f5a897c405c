//! What ten times the input costs in each tool.

use std::fmt;
use std::process::Command;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::awkward::{SHAPES, Shape};
use crate::measure::{Scratch, in_shell, median, peak_memory, size, status, timings, tool};
use crate::typical::POKELANG;
use crate::{LARGE, MEGABYTE, ROUNDS, front_end, run_briefly, run_for};

/// `pokediff` takes many seconds on a large file.
const FEW_ROUNDS: usize = 3;

pub(crate) fn growth() {
    println!(
        "| From 1 MB to 10 MB | Format: time, memory | MB/s | Bytes a byte | Check: time, memory | MB/s | Bytes a byte | Start: time, memory | Run: time, memory |"
    );
    println!("| --- | --: | --: | --: | --: | --: | --: | --: | --: |");
    for shape in SHAPES {
        let files = Files::new(shape);
        print!("| {} |", shape.title());
        let [[format_1, check_1], [format_10, check_10]] = files.each(|file| front_end(&file.0, 1));
        for pair in [[format_1, format_10], [check_1, check_10]] {
            let cost = files.cost(ROUNDS, pair);
            print!(" {cost} | {:.0} | {:.1} |", cost.megabytes_a_second, cost.bytes_a_byte);
        }
        let start = files.cost(ROUNDS, files.each(|file| run_briefly(&file.0)));
        let run = files.cost(ROUNDS, files.each(|file| run_for(size(&file.0), &file.0)));
        println!(" {start} | {run} |");
    }
}

pub(crate) fn others() {
    println!("| From 1 MB to 10 MB: time, memory | `pokels` | `pokediff` | `pokec --to js` |");
    println!("| --- | --: | --: | --: |");
    let failures = Scratch::named("failures");
    for shape in SHAPES {
        let files = Files::new(shape);
        let messages = files.each(editor_messages);
        let serve =
            messages.each_ref().map(|input| in_shell(r#"exec "$1" <"$2""#, tool("pokels").arg(&input.0)));
        print!("| {} | {} |", shape.title(), files.cost(ROUNDS, serve));
        let mut test = files.each(|file| {
            let mut command = tool("pokediff");
            command.args(["--jobs=1", "--seed=0", "--save"]).args([&failures.0, &file.0]);
            command
        });
        assert_ne!(status(&mut test[0]), 1, "a mismatch would be timed with its shrinking");
        print!(" {} |", files.cost(FEW_ROUNDS, test));
        if shape.dialect.name == POKELANG.name {
            let compile = files.each(|file| {
                let mut command = tool("pokec");
                command.arg("--to=js").arg(&file.0);
                command
            });
            print!(" {}", files.cost(ROUNDS, compile));
        }
        println!(" |");
    }
}

/// What an editor sends to open a file, colour it and format it.
fn editor_messages(file: &Scratch) -> Scratch {
    let text = std::fs::read_to_string(&file.0).expect("the temporary file can be read");
    let uri = format!("untitled:a.{}", file.0.extension().unwrap_or_default().display());
    let document = json!({ "uri": uri, "languageId": "", "version": 0, "text": text });
    let about = json!({ "textDocument": { "uri": uri }, "options": { "tabSize": 4, "insertSpaces": true } });
    let ask = |id: i32, method: &str, params| Message::from(Request::new(id.into(), method.into(), params));
    let tell = |method: &str, params| Message::from(Notification::new(method.into(), params));
    let mut stream = Vec::new();
    for message in [
        ask(1, "initialize", json!({ "capabilities": {} })),
        tell("textDocument/didOpen", json!({ "textDocument": document })),
        ask(2, "textDocument/semanticTokens/full", about.clone()),
        ask(3, "textDocument/formatting", about),
        ask(4, "shutdown", Value::Null),
        tell("exit", Value::Null),
    ] {
        message.write(&mut stream).expect("a vector takes any bytes");
    }
    let stream = String::from_utf8(stream).expect("JSON is UTF-8");
    Scratch::file(&format!("{}.messages", file.0.file_name().unwrap_or_default().display()), &stream)
}

/// One shape, small and large.
struct Files([Scratch; 2]);

impl Files {
    fn new(shape: &Shape) -> Self {
        Self([MEGABYTE, LARGE].map(|bytes| shape.file(bytes)))
    }

    fn each<T>(&self, make: impl FnMut(&Scratch) -> T) -> [T; 2] {
        self.0.each_ref().map(make)
    }

    fn cost(&self, rounds: usize, mut commands: [Command; 2]) -> Cost {
        let [small_bytes, bytes] = self.each(|file| size(&file.0));
        // A file ends with a whole piece, so the sizes are not exactly as 1 to 10.
        let tenfold = |[small, large]: [f64; 2]| large / small * 10.0 * small_bytes / bytes;
        let (rounds, memory) = (timings(rounds, &mut commands), commands.each_ref().map(peak_memory));
        Cost {
            time_growth: median(&rounds, |&seconds| tenfold(seconds)),
            memory_growth: tenfold(memory),
            megabytes_a_second: bytes / 1e6 / median(&rounds, |seconds| seconds[1]),
            bytes_a_byte: memory[1] / bytes,
        }
    }
}

/// The rates are those of the large file.
struct Cost {
    time_growth: f64,
    memory_growth: f64,
    megabytes_a_second: f64,
    bytes_a_byte: f64,
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:.1}×, {:.1}×", self.time_growth, self.memory_growth)
    }
}
