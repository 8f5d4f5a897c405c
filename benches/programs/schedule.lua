local n, seed = 150000, 99
local function below(m) seed = seed * 16807 % 2147483647; return seed % m end
local followers, waiting, start, duration = {}, {}, {}, {}
for t = 1, n do followers[t] = {}; waiting[t] = 0; start[t] = 0; duration[t] = below(20) + 1 end
for t = 1, n do
  for _ = 1, 5 do
    local u = t + 1 + below(500)
    if u <= n then table.insert(followers[t], u); waiting[u] = waiting[u] + 1 end
  end
end
local queue, head, makespan = {}, 1, 0
for t = 1, n do if waiting[t] == 0 then queue[#queue + 1] = t end end
while head <= #queue do
  local t = queue[head]; head = head + 1
  local finish = start[t] + duration[t]
  if finish > makespan then makespan = finish end
  for _, u in ipairs(followers[t]) do
    if finish > start[u] then start[u] = finish end
    waiting[u] = waiting[u] - 1
    if waiting[u] == 0 then queue[#queue + 1] = u end
  end
end
print(#queue .. " tasks take " .. makespan .. " days")
