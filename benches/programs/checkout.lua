local seed = 42
local function below(n)
  seed = seed * 16807 % 2147483647
  return seed % n
end
local function offer(queue, time)
  queue.places[(queue.first + queue.size) % 64] = time
  queue.size = queue.size + 1
end
local function poll(queue)
  local time = queue.places[queue.first]
  queue.first, queue.size = (queue.first + 1) % 64, queue.size - 1
  return time
end
local function arrive(shop)
  if shop.queue.size < 64 then offer(shop.queue, shop.time) end
end
local function serve(shop)
  shop.waited = shop.waited + shop.time - poll(shop.queue)
  shop.busy = below(8)
end
local shop = { queue = { places = {}, first = 0, size = 0 }, time = 0, busy = 0, waited = 0 }
for place = 0, 63 do shop.queue.places[place] = 0 end
while shop.time < 4000000 do
  if below(100) < 22 then arrive(shop) end
  if shop.busy > 0 then shop.busy = shop.busy - 1 elseif shop.queue.size > 0 then serve(shop) end
  shop.time = shop.time + 1
end
print(string.format("%d", shop.waited))
