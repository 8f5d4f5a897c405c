-- A colony of slimes grows, splits and dies of age. A slime's `attack` is its age.
local function object(handle, name, hitpoints, attack, friendly)
  return { handle = handle, name = name, hitpoints = hitpoints, attack = attack, friendly = friendly, destroyed = false }
end
local room = {
  object(0, "Player", 100, 10, true), object(1, "Stranger", 20, 5, true),
  object(2, "Slime", 90, 1, false), object(3, "Mushroom", 1, 0, true),
}
local next_handle, count, births = 4, 0, 0
for day = 1, 4000 do
  local population, hp, deaths = count, 0, false
  count = 0
  for i = 1, #room do
    local o = room[i]
    if not o.friendly and o.name == "Slime" then
      count = count + 1
      o.attack = o.attack + 1
      o.hitpoints = math.min(150, o.hitpoints + 1 + o.handle % 3)
      hp = hp + o.hitpoints
      if o.attack > 300 then
        o.destroyed, deaths = true, true
      elseif o.hitpoints >= 100 and population < 2000 then
        o.hitpoints = math.floor(o.hitpoints / 2)
        room[#room + 1] = object(next_handle, o.name, o.hitpoints, 0, o.friendly)
        next_handle, population, births = next_handle + 1, population + 1, births + 1
      end
    end
  end
  if deaths then
    local alive = {}
    for _, o in ipairs(room) do if not o.destroyed then alive[#alive + 1] = o end end
    room = alive
  end
  if day % 250 == 0 then
    print("Day " .. day .. ": " .. count .. " slimes, " .. hp .. " hp, " .. births .. " births")
  end
end
