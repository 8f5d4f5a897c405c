-- A persistent binary search tree: nil or { left, key, right }.
local seed = 42
local function rand()
  seed = seed * 16807 % 2147483647
  return seed
end
local function insert(t, key)
  if not t then return { nil, key, nil } end
  if t[2] > key then return { insert(t[1], key), t[2], t[3] } end
  if t[2] < key then return { t[1], t[2], insert(t[3], key) } end
  return t
end
local function height(t) return t and math.max(height(t[1]), height(t[3])) + 1 or 0 end
local function size(t) return t and size(t[1]) + size(t[3]) + 1 or 0 end
local tree, snapshots = nil, {}
for s = 1, 5 do
  for _ = 1, 4000 do tree = insert(tree, rand() % 1000000) end
  snapshots[s] = tree
end
for _, t in ipairs(snapshots) do print(size(t) .. " " .. height(t)) end
