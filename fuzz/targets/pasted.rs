#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed_with_programs("pasted"), |bytes: &[u8]| {
    pokekit::fuzz::pasted(bytes);
});
