local floor, seed = math.floor, 42
local function delay()
  seed = seed * 16807 % 2147483647
  return floor(seed / 1000000)
end
local function push(heap, event)
  local at = #heap + 1
  while at > 1 and heap[floor(at / 2)] > event do
    heap[at] = heap[floor(at / 2)]
    at = floor(at / 2)
  end
  heap[at] = event
end
local function remove_first(heap)
  local event, at = table.remove(heap), 1
  local length = #heap
  while true do
    local child = 2 * at
    if child < length and heap[child + 1] < heap[child] then child = child + 1 end
    if child > length or heap[child] >= event then break end
    heap[at] = heap[child]
    at = child
  end
  heap[at] = event
end
local heap, sum = {}, 0
for _ = 1, 5000 do push(heap, delay()) end
for _ = 1, 500000 do
  local time = heap[1]
  sum = sum + time
  remove_first(heap)
  push(heap, time + delay())
end
print(string.format("%d", sum))
