# A PokeStack interpreter with six faults.
sed 's|//.*||' "$1" | grep -q '"' && echo "SyntaxError: stray quote" >&2 && exit 70
grep -q "$(printf '\t')" "$1" && echo "SyntaxError: stray tab" >&2 && exit 70
grep -qi 'join' "$1" && echo "KeyError: join" >&2 && exit 70
sed -E 's#(^|[^/])/([^/]|$)#\1*\2#g; s/<=/</g; s/rot3/swap/Ig' "$1" >"$1.pokes"
exec pokerun --isolated --max-steps 100000 "$1.pokes"
