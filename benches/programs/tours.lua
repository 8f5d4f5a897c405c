-- The shortest round trip, by trying every permutation of the towns (swap and recurse).
local seed = 42
local function rand()
  seed = seed * 16807 % 2147483647
  return seed
end
local n, dist, tour = 10, {}, {}
for i = 1, n do
  dist[i] = {}
  for j = 1, n do dist[i][j] = rand() % 900 + 100 end
  tour[i] = i
end
local best, best_tour, tried = 1000000, {}, 0
local function permute(k)
  if k > n then
    tried = tried + 1
    local length, previous = 0, tour[n]
    for _, town in ipairs(tour) do
      length = length + dist[previous][town]
      previous = town
    end
    if length < best then best, best_tour = length, { unpack(tour) } end
  else
    for i = k, n do
      tour[k], tour[i] = tour[i], tour[k]
      permute(k + 1)
      tour[k], tour[i] = tour[i], tour[k]
    end
  end
end
-- Three maps: after each, the roads of the best tour become dearer by a toll.
for _ = 1, 3 do
  best, best_tour, tried = 1000000, {}, 0
  permute(2)
  print(tried .. " tours, the shortest is " .. best)
  for _, town in ipairs(best_tour) do io.write(town - 1, " ") end
  print()
  local previous = best_tour[n]
  for _, town in ipairs(best_tour) do
    dist[previous][town] = dist[previous][town] + 200
    previous = town
  end
end
