local length, seed = io.read("*n"), 1
local function text()
  local letters = {}
  for i = 1, length do seed = seed * 16807 % 2147483647; letters[i] = seed % 4 end
  return letters
end
local function lesser(x, y) if x > y then return y end return x end
local a, b, last = text(), text(), {}
for j = 0, length do last[j + 1] = j end
for i = 1, length do
  local row = { i }
  for j = 1, length do
    row[j + 1] = lesser(lesser(last[j] + (a[i] == b[j] and 0 or 1), last[j + 1] + 1), row[j] + 1)
  end
  last = row
end
print(last[length + 1])
