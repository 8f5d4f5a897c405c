#![no_main]

libfuzzer_sys::fuzz_target!(
    init: pokekit_fuzz::seed("pasted", pokekit_fuzz::programs().flat_map(|it| pokekit::fuzz::pasted_seeds(&it))),
    |bytes: &[u8]| {
        pokekit::fuzz::pasted(bytes);
    }
);
