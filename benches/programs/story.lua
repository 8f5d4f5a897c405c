local objects = { { name = "Player", hitpoints = 100 }, { name = "Stranger", hitpoints = 20 } }
local deeds, lines = { " rests", " trains", " wanders" }, {}
for day = 1, 50000 do
  for _, object in ipairs(objects) do
    object.hitpoints = object.hitpoints + 3
    lines[#lines + 1] = "Day " .. day .. ": " .. object.name .. deeds[day % 3 + 1] .. " with "
      .. object.hitpoints .. " hitpoints.\n"
  end
end
io.write(table.concat(lines))
