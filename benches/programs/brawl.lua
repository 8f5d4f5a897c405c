local random, min = math.random, math.min
local function object(name, hitpoints, attack, hit_chance, friendly)
  return { name = name, hitpoints = hitpoints, attack = attack, hit_chance = hit_chance, friendly = friendly }
end
local player = object("Player", 100, 10, 0.75, true)
local room = {
  player,
  object("Stranger", 20, 5, 0.5, true),
  object("Rat", 20, 2, 0.25, false),
  object("Bat", 27, 3, 0.30, false),
  object("Wolf", 34, 4, 0.35, false),
  object("Goblin", 41, 5, 0.40, false),
  object("Orc", 48, 6, 0.45, false),
  object("Ghoul", 55, 2, 0.50, false),
  object("Troll", 62, 3, 0.55, false),
  object("Wraith", 69, 4, 0.60, false),
  object("Ogre", 76, 5, 0.65, false),
  object("Dragon", 83, 6, 0.70, false),
}
local kills, deaths = 0, 0
for _ = 1, 400000 do
  for _, o in ipairs(room) do
    if not o.friendly then
      if random(0, 999) / 1000 < o.hit_chance then
        player.hitpoints = player.hitpoints - random(1, o.attack)
        o.hit_chance = o.hit_chance * 0.97
      else
        o.hit_chance = min(0.95, o.hit_chance + 0.02)
      end
      if random(0, 999) / 1000 < player.hit_chance then o.hitpoints = o.hitpoints - player.attack end
      if o.hitpoints <= 0 then kills = kills + 1; o.hitpoints = 15 * o.attack end
    end
  end
  if player.hitpoints <= 0 then deaths = deaths + 1; player.hitpoints = 100 end
end
print("In ten rounds: kills " .. math.floor(kills / 40000) .. ", deaths " .. math.floor(deaths / 40000))
