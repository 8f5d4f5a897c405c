local floor, weathers = math.floor, { "sunny", "cloudy", "rainy", "stormy" }
local seed, stock, gold = 0, 0, 0
for day = 1, 3000000 do
  seed = (seed * 75 + 74) % 65537
  local weather = weathers[floor(seed / 16385) + 1]
  if stock < 10 then stock, gold = stock + 50, gold - 400 end
  local price = math.max(8, 20 - floor(stock / 4))
  local sold = math.min(stock, weather == "stormy" and 0 or floor((weather == "sunny" and 120 or 70) / price))
  stock, gold = stock - sold, gold + sold * price
  if day % 100000 == 0 then io.write("Day ", day, " is ", weather, ": ", gold, " gold.\n") end
end
