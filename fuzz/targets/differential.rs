#![no_main]

libfuzzer_sys::fuzz_target!(
    init: pokekit_fuzz::seed("differential", pokekit::fuzz::differential_seeds()),
    |bytes: &[u8]| {
        pokekit::fuzz::differential(bytes);
    }
);
