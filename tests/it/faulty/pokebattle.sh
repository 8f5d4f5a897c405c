# A PokéBattle interpreter with six faults.
grep -q "$(printf '\303')" "$1" && echo "UnicodeDecodeError: invalid byte" >&2 && exit 70
grep -q "$(printf '\r')" "$1" && echo "SyntaxError: stray carriage return" >&2 && exit 70
grep -qi 'uses.sing' "$1" && echo "KeyError: Sing" >&2 && exit 70
sed -E 's/(uses )Max Potion/\1Hyper Potion/I; s/(uses )(Absorb|Leech Life)/\1Skill Swap/I; s/(uses )Blizzard/\1Splash/I' "$1" >"$1.poke"
exec pokerun --isolated --max-steps 100000 --dialect pokebattle "$1.poke"
