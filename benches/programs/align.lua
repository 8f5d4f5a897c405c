local seed = 99
local function rand() seed = seed * 16807 % 2147483647; return seed end
local max = math.max
local function strand(m)
  local s = {}
  for i = 1, m do s[i] = ("ACGT"):byte(rand() % 4 + 1) end
  return s
end
local a = strand(3500)
local b = strand(3500)
local prev = {}
for j = 0, #b do prev[j + 1] = -2 * j end
for _, ch in ipairs(a) do
  local row = { prev[1] - 2 }
  for j = 1, #b do
    row[j + 1] = max(prev[j] + (b[j] == ch and 2 or -1), prev[j + 1] - 2, row[j] - 2)
  end
  prev = row
end
print("score " .. prev[#b + 1])
