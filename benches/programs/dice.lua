local state, counts = 1ULL, { 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0 }
local function die()
  state = state * 2862933555777941757ULL + 3037000493ULL
  return tonumber(state / 4294967296ULL) % 6
end
for _ = 1, io.read("*n") do
  local sum = die() + die() + 1
  counts[sum] = counts[sum] + 1
end
for _, count in ipairs(counts) do print(count) end
