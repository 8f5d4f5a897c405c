local metals, kinds, random = { "iron", "iron", "silver", "gold" }, { "sword", "shield", "ring" }, math.random
local rounds, gold, price = 2000000, 0, 0
for _ = 1, rounds do
  local metal, kind = metals[random(1, 4)], kinds[random(1, 3)]
  if metal == "gold" then gold = gold + 1 end
  price = price + (kind == "ring" and random(10, 30) or random(1, 6) + random(1, 9) + random(1, 4))
end
print(math.floor(gold * 100 / rounds + 0.5) .. "% gold, price " .. math.floor(price / rounds + 0.5))
