local player, caller, min, max = { hit_chance = 0.75 }, { hit_chance = 0.5 }, math.min, math.max
local speed, bounces, likely = 0, 0, 0
for _ = 1, 10000000 do
  speed = max(speed - 0.00390625, -0.0625)
  player.hit_chance = min(max(player.hit_chance + speed, 0), 1)
  if player.hit_chance <= 0 and speed < 0 then
    bounces = bounces + 1
    speed = (bounces % 7 + 10) * 0.0078125
  end
  caller.hit_chance = caller.hit_chance + max(-0.015625, min(0.015625, player.hit_chance - caller.hit_chance))
  if player.hit_chance > 0.5 and caller.hit_chance >= 0.5 and caller.hit_chance <= 0.875 then
    likely = likely + 1
  end
end
io.write(bounces, " ", likely)
