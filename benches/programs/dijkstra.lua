local towns, seed, heap = io.read("*n"), 1, { { 0, 1 } }
local function random()
  seed = seed * 16807 % 2147483647
  return seed
end
local function push(entry)
  local i = #heap + 1
  while i > 1 do
    local parent = math.floor(i / 2)
    if heap[parent][1] <= entry[1] then break end
    heap[i], i = heap[parent], parent
  end
  heap[i] = entry
end
local function take()
  local least = heap[1]
  local entry = table.remove(heap)
  local size, i = #heap, 1
  if size > 0 then
    while true do
      local child = 2 * i
      if child < size and heap[child + 1][1] < heap[child][1] then child = child + 1 end
      if child > size or heap[child][1] >= entry[1] then break end
      heap[i], i = heap[child], child
    end
    heap[i] = entry
  end
  return least
end
local roads, distances = {}, {}
for town = 1, towns do
  local list = {}
  for i = 1, 4 do list[i] = { random() % towns + 1, random() % 100 + 1 } end
  roads[town], distances[town] = list, 1000000000
end
distances[1] = 0
while #heap > 0 do
  local entry = take()
  local distance, town = entry[1], entry[2]
  if distance == distances[town] then
    for _, road in ipairs(roads[town]) do
      local to, total = road[1], distance + road[2]
      if total < distances[to] then
        distances[to] = total
        push({ total, to })
      end
    end
  end
end
local sum = 0
for _, distance in ipairs(distances) do
  if distance < 1000000000 then sum = sum + distance end
end
print(sum)
