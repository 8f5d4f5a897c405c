local objects, count = { { name = "Player", hitpoints = 100, handle = 0 }, { name = "Stranger", hitpoints = 20, handle = 1 } }, 0
for round = 1, 350000 do
  if round <= 18 then objects[#objects + 1] = { name = objects[2].name, hitpoints = objects[2].hitpoints, handle = #objects } end
  local least, name = 1000
  for _, o in ipairs(objects) do
    if o.hitpoints > 20 then o.hitpoints = o.hitpoints - (o.handle + 1) else o.hitpoints = o.hitpoints + 60 end
    if o.hitpoints < least then least, name = o.hitpoints, o.name end
  end
  if name == "Player" then count = count + 1 end
end
io.write(count)
