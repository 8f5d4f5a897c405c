local player, floor, max = { hit_chance = 0.75 }, math.floor, math.max
local n, start, peak, mean = 0, 0, 0, 0
for _ = 1, 12000000 do
  if n <= 1 then start = start + 1; n = start end
  if n - floor(n / 2) * 2 == 0 then n = floor(n / 2) else n = n * 3 + 1 end
  if n > 100000000 or n == 4 then n = 1 end
  peak = max(peak, n)
  mean = mean * 0.5 + player.hit_chance
end
io.write(start, " ", peak, " ", mean)
