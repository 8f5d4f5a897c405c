local count, items, seed = io.read("*n"), {}, 1
for i = 1, count do
  seed = seed * 16807 % 2147483647
  items[i] = seed
end
local gap = count
while gap > 1 do
  gap = math.floor((gap + 1) / 3)
  for i = gap + 1, count do
    local item, j = items[i], i
    while j > gap and items[j - gap] > item do
      items[j] = items[j - gap]
      j = j - gap
    end
    items[j] = item
  end
end
local checksum = 0
for i = 1, count do checksum = (checksum * 31 + items[i]) % 1000000007 end
io.write(checksum)
