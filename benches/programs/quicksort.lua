local function sort(items)
  if #items <= 1 then return items end
  local pivot, low, high = table.remove(items), {}, {}
  for _, item in ipairs(items) do
    if item < pivot then low[#low + 1] = item else high[#high + 1] = item end
  end
  high, low = sort(high), sort(low)
  low[#low + 1] = pivot
  for _, item in ipairs(high) do low[#low + 1] = item end
  return low
end
local items, seed = {}, 1
for i = 1, io.read("*n") do
  seed = seed * 16807 % 2147483647
  items[i] = seed
end
local checksum = 0
for _, item in ipairs(sort(items)) do checksum = (checksum * 31 + item) % 1000000007 end
io.write(checksum)
