# The tools run their own threads, so `require_serial` starts one process for all files.

# These two build the tools on first use. pre-commit's `rust` language would build every feature and
# ignore Cargo.lock, so they go through pip and maturin, which can be told what to build.
- id: pokefmt
  name: pokefmt
  description: Format PokéBattle, PokeLang, PokeStack, PokePL, PaRappa and TextPCG programs.
  entry: pokefmt --force-exclude
  language: python
  additional_dependencies: &build
    - --config-settings=maturin.build-args=--profile hook --no-default-features --features cli
  files: &programs (?i)\.(poke|pokes|ppl|parappa|tpcg)$
  require_serial: true

- id: pokecheck
  name: pokecheck
  description: Find mistakes in PokéBattle, PokeLang, PokeStack, PokePL, PaRappa and TextPCG programs.
  entry: pokecheck --force-exclude
  language: python
  additional_dependencies: *build
  files: *programs
  require_serial: true

# These two build nothing.
- id: pokefmt-system
  name: pokefmt
  description: Format programs with the pokefmt that is on the PATH.
  entry: pokefmt --force-exclude
  language: system
  files: *programs
  require_serial: true

- id: pokecheck-system
  name: pokecheck
  description: Find mistakes in programs with the pokecheck that is on the PATH.
  entry: pokecheck --force-exclude
  language: system
  files: *programs
  require_serial: true
