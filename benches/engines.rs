//! Steps a second of both engines, on the start of each benchmark program.

mod programs;

use criterion::{Criterion, Throughput};
use pokekit::{Dialect, Document, Engine, RunOptions};

const STEPS: u64 = 2_000_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    for program in programs::FIRST_SET.iter().chain(programs::SECOND_SET) {
        let text = std::fs::read_to_string(program.path()).expect("the program is readable");
        let dialect = Dialect::detect(&text, Some(&program.path())).expect("the dialect is plain");
        let (document, input) =
            (Document::parse(&text, dialect).expect("the program is small"), program.input());
        let mut group = criterion.benchmark_group(program.file);
        group.throughput(Throughput::Elements(STEPS));
        for (name, engine) in [("reference", Engine::Reference), ("optimized", Engine::Optimized)] {
            let mut options = RunOptions::default();
            (options.engine, options.max_steps, options.repeat) =
                (engine, Some(STEPS), program.repeat.unwrap_or(1));
            assert_eq!(document.run(&input, &options).steps, STEPS, "{} ends too soon", program.file);
            group.bench_function(name, |bencher| bencher.iter(|| document.run(&input, &options)));
        }
        group.finish();
    }
    criterion.final_summary();
}
