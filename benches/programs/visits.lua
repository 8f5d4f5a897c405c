local floor, seed = math.floor, 7
local function below(n)
  seed = seed * 16807 % 2147483647
  return floor(seed * n / 2147483647)
end

local counts = {}
for shop = 0, 39 do
  counts[shop] = {}
  for month = 0, 11 do
    counts[shop][month] = {}
    for hour = 0, 23 do counts[shop][month][hour] = 0 end
  end
end
for _ = 1, 6000000 do
  local shop, month, hour = below(40), below(12), below(24)
  local row = counts[shop][month]
  row[hour] = row[hour] + 1
end
local sum = 0
for shop = 0, 39 do
  for month = 0, 11 do
    for hour = 0, 23 do sum = (sum * 31 + counts[shop][month][hour]) % 1000003 end
  end
end
print(sum)
