#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed_with_programs("format"), |bytes: &[u8]| {
    pokekit::fuzz::format(bytes);
});
