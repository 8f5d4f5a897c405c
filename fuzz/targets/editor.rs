#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed("editor", pokekit_fuzz::programs()), |bytes: &[u8]| {
    pokekit::cli::fuzz_pokels(bytes);
});
