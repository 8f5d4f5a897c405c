local caller, ranks = { name = "Stranger" }, { "recruit", "captain", "general" }
local mood, count = "calm", 0
for round = 1, 2000000 do
  local rank = round % 7
  if mood == "calm" then mood = rank > 3 and "wary" or "calm"
  elseif mood == "wary" then mood = "angry"
  else mood = rank < 2 and "calm" or "wary" end
  local title = "the " .. mood .. " " .. ranks[math.floor(rank / 3) + 1] .. " of gate " .. rank
  caller.description = caller.name .. ", " .. title
  if title == "the angry captain of gate 5" then count = count + 1 end
end
print(caller.description .. " " .. count)
