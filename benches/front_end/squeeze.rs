//! Gives the tools less memory than they need, which they must report rather than crash.

use std::process::{Command, Stdio};

use crate::awkward::{SHAPES, Shape, repeat, shape};
use crate::dice::fill;
use crate::measure::{in_shell, peak_memory};
use crate::typical::{DIALECTS, PARAPPA, POKEBATTLE, POKELANG, POKEPL, TEXTPCG, battle};
use crate::{LARGE, front_end, run_briefly};

const MEBIBYTE: f64 = 1_048_576.0;

/// As many tokens, nodes or findings as a byte can hold.
const DENSE: &[Shape] = &[
    shape(POKEBATTLE, "blank lines", |bytes, _| repeat("", "\n", bytes)),
    shape(POKEBATTLE, "tiny lines", |bytes, _| repeat("Trainer 1: A\n", "a\n", bytes)),
    shape(POKEBATTLE, "tiny names", |bytes, _| {
        let team = (0..bytes / 10).map(|number| format!("{number:x}")).collect();
        battle(&[team, vec!["Ditto".into()]], 0, |_| unreachable!()).replace("    ", "")
    }),
    shape(POKELANG, "tiny sentences", |bytes, _| repeat("", "a!", bytes)),
    shape(POKELANG, "tiny lines", |bytes, _| repeat("", "a\n", bytes)),
    shape(POKELANG, "comments", |bytes, _| repeat("", "//\n", bytes)),
    shape(POKEPL, "blank lines", |bytes, _| repeat("", "\n", bytes)),
    shape(POKEPL, "tiny lines", |bytes, _| repeat("", "1\n", bytes)),
    shape(POKEPL, "comments", |bytes, _| repeat("", "~\n", bytes)),
    shape(POKEPL, "tiny statements", |bytes, _| repeat("", "RUN\n", bytes)),
    shape(PARAPPA, "comments", |bytes, _| repeat("", "R()", bytes)),
    shape(PARAPPA, "strays", |bytes, _| repeat("", "Rq", bytes)),
    shape(TEXTPCG, "empty calls", |bytes, _| repeat("", "()", bytes)),
    shape(TEXTPCG, "tiny statements", |bytes, _| repeat("", "1;", bytes)),
    shape(TEXTPCG, "closers", |bytes, _| repeat("", ")", bytes)),
    shape(TEXTPCG, "a register each", |bytes, dice| {
        fill("", bytes, || format!("(set {} 1);", dice.below(bytes)))
    }),
];

pub(crate) fn squeeze() {
    println!(
        "| Least `ulimit -v` that works, over peak memory | Format | Check | Run |\n| --- | --: | --: | --: |"
    );
    let typical = DIALECTS.map(|dialect| Shape { generate: dialect.generate, dialect, name: "typical" });
    let mut crashes = 0;
    for shape in typical.iter().chain(SHAPES).chain(DENSE) {
        let file = shape.file(LARGE);
        let [format, check] = front_end(&file.0, 1);
        print!("| {} |", shape.title());
        for mut command in [format, check, run_briefly(&file.0)] {
            command.arg("--dialect").arg(shape.dialect.name.to_lowercase().replace('é', "e"));
            let peak = peak_memory(&command);
            match least_cap(&command, peak) {
                Ok(cap) => print!(" {:.1} |", cap / peak),
                Err(cap) => {
                    print!(" crash at {:.0} MiB of {:.0} |", cap / MEBIBYTE, peak / MEBIBYTE);
                    crashes += 1;
                }
            }
        }
        println!();
    }
    assert_eq!(crashes, 0, "a `Footprint` or a `code_bytes` is too small");
}

/// Raises the cap until it is ample. Fails with the first one at which the command crashes.
fn least_cap(command: &Command, peak: f64) -> Result<f64, f64> {
    let (mut cap, mut least) = (32.0 * MEBIBYTE, None);
    loop {
        let mut capped = in_shell(&format!(r#"ulimit -v {:.0}; exec "$@" 2>&1"#, cap / 1024.0), command);
        let result = capped.stdin(Stdio::null()).output().expect("sh starts");
        if !matches!(result.status.code(), Some(0 | 1 | 3)) {
            return Err(cap);
        }
        if !String::from_utf8_lossy(&result.stdout).contains("the system's memory limit") {
            least.get_or_insert(cap);
        }
        match least {
            // `pokerun` interprets what it has no room to compile, so more memory may still crash it.
            Some(least) if cap > 2.0 * peak => return Ok(least),
            _ => cap *= 1.1,
        }
    }
}
