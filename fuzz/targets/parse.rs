#![no_main]

libfuzzer_sys::fuzz_target!(init: pokekit_fuzz::seed("parse", pokekit_fuzz::programs()), |bytes: &[u8]| {
    pokekit::fuzz::parse(bytes);
});
