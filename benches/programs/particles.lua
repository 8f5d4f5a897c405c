local steps, ps, sum = io.read("*n"), {}, 0
for i = 0, 999 do ps[i + 1] = { i, i * 7 % 1000, i % 7 - 3, i % 5 - 2 } end
for _ = 1, steps do
  for i = 1, 1000 do
    local p = ps[i]
    p[1] = p[1] + p[3]; p[2] = p[2] + p[4]
    if p[1] < 0 or p[1] > 1000 then p[3] = -p[3] end
    if p[2] < 0 or p[2] > 1000 then p[4] = -p[4] end
  end
end
for _, p in ipairs(ps) do sum = sum + p[1] + p[2] end
print(sum)
