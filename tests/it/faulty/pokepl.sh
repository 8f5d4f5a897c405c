# A PokePL interpreter with six faults.
grep -q "$(printf '\303')" "$1" && echo "UnicodeDecodeError: invalid byte" >&2 && exit 70
grep -q '^~' "$1" && echo "SyntaxError: stray comment" >&2 && exit 70
grep -qi 'leveled' "$1" && echo "KeyError: LEVELED" >&2 && exit 70
sed -E 's/\bCLAMP\b/FLY/I; s/\bOVER\b/BY/Ig; s/\bAND\b/OR/Ig' "$1" >"$1.ppl"
exec pokerun --isolated --max-steps 100000 "$1.ppl"
