# A TextPCG interpreter with six faults.
grep -q "$(printf '\303')" "$1" && echo "UnicodeDecodeError: invalid byte" >&2 && exit 70
grep -qi 'global\.' "$1" && echo "KeyError: global" >&2 && exit 70
grep -qi '(xor' "$1" && echo "KeyError: xor" >&2 && exit 70
sed -E 's/\(between ([-0-9.]+) ([-0-9.]+) ([-0-9.]+)\)/(and (>= \1 \2) (< \1 \3))/g; s/\(max/(min/Ig; s/\(<=/(</g' "$1" >"$1.tpcg"
exec pokerun --isolated --max-steps 100000 "$1.tpcg"
