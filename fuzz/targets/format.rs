#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed("format", pokekit_fuzz::programs()), |bytes: &[u8]| {
    pokekit::fuzz::format(bytes);
});
