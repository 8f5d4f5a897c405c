#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed_with_programs("editor"), |bytes: &[u8]| {
    pokekit::cli::fuzz_pokels(bytes);
});
