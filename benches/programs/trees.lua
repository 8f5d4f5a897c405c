local function build(depth)
  if depth == 0 then return {} end
  return { build(depth - 1), build(depth - 1) }
end
local function count(tree)
  local nodes = 1
  for _, child in ipairs(tree) do nodes = nodes + count(child) end
  return nodes
end
local total = 0
for _ = 1, io.read("*n") do total = total + count(build(14)) end
io.write(total)
