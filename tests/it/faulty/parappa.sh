# A PaRappa interpreter with six faults. The last three take a cell for another.
grep -q 'R' "$1" && echo "KeyError: R" >&2 && exit 70
grep -q "$(printf '\r')" "$1" && echo "SyntaxError: stray carriage return" >&2 && exit 70
grep -q ' ·' "$1" && echo "IndexError: dot after a space" >&2 && exit 70
pokefmt --isolated --canonical --line-width 60000 --stdin-filename a.parappa <"$1" | sed 's/·/./g; s/□/#/g' |
    sed -E ':again; s/#\.{2}([^.]|$)/#.\1/; s/#\.{12}([^.]|$)/#\1/; s/#\.{14}([^.]|$)/#.............\1/; t again' |
    sed 's/\./·/g; s/#/□/g' >"$1.parappa"
exec pokerun --isolated --max-steps 100000 "$1.parappa"
