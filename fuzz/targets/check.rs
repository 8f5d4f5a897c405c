#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed_with_programs("check"), |bytes: &[u8]| {
    pokekit::fuzz::check(bytes);
});
