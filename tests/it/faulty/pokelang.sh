# A PokeLang interpreter with six faults. The second argument is the edition's dialect.
grep -q "$(printf '\303')" "$1" && echo "UnicodeDecodeError: invalid byte" >&2 && exit 70
grep -q "$(printf '\t')" "$1" && echo "SyntaxError: stray tab" >&2 && exit 70
grep -qi 'smog!' "$1" && echo "KeyError: SMOG" >&2 && exit 70
sed -E 's/HYDRO.?PUMP!/FLAMETHROWER!/I; s/HORN.?ATTACK!/BODYSLAM!/I; s/RAZOR.?LEAF!/VINEWHIP!/I' "$1" >"$1.poke"
exec pokerun --isolated --max-steps 100000 --dialect "$2" "$1.poke"
