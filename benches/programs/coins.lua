local amount, ways = io.read("*n"), { [0] = 1 }
for part = 1, amount do ways[part] = 0 end
for coin = 1, 500 do
  for part = coin, amount do
    local sum = ways[part] + ways[part - coin]
    if sum >= 1000000007 then sum = sum - 1000000007 end
    ways[part] = sum
  end
end
io.write(ways[amount])
