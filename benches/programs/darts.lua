local darts, hits = io.read("*n"), 0
for _ = 1, darts do
  local x, y = math.random(0, 9999), math.random(0, 9999)
  if x * x + y * y < 100000000 then hits = hits + 1 end
end
print(math.floor(hits * 100 / darts))
