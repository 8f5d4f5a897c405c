# The tools run their own threads, so pre-commit starts one process for all files.
- id: pokefmt
  name: pokefmt
  description: Format PokéBattle, PokeLang, PokePL, PaRappa and TextPCG programs.
  entry: pokefmt --force-exclude
  language: rust
  files: (?i)\.(poke|ppl|parappa|tpcg)$
  require_serial: true

- id: pokecheck
  name: pokecheck
  description: Find mistakes in PokéBattle, PokeLang, PokePL, PaRappa and TextPCG programs.
  entry: pokecheck --force-exclude
  language: rust
  files: (?i)\.(poke|ppl|parappa|tpcg)$
  require_serial: true
