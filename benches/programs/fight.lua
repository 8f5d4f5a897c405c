local player, troll = { hitpoints = 500000000, attack = 10 }, { hitpoints = 500000000, attack = 12 }
local side, vulnerable, attacking, text = "front", {}, {}, ""
local function defend(left, right, front, far_front)
  vulnerable.left, vulnerable.right = not left, not right
  vulnerable.front, vulnerable.far_front = not front, not far_front
end
local function attack(left, right, front, far_front)
  attacking.left, attacking.right, attacking.front, attacking.far_front = left, right, front, far_front
end
for round = 1, 6000000 do
  defend(false, false, false, false)
  attack(false, false, false, false)
  local move, striking = round % 5, round % 3 ~= 0
  if move == 0 then
    defend(true, true, true, false)
  elseif move == 1 then
    attack(true, false, true, false)
  elseif move == 2 then
    side = side == "left" and "front" or side == "front" and "right" or "left"
  elseif move == 3 then
    defend(false, true, false, true)
    attack(false, true, true, true)
  elseif troll.hitpoints < player.hitpoints then
    troll.hitpoints = troll.hitpoints + 7
  end
  if round == 6000000 then text = player.hitpoints .. " " .. troll.hitpoints end
  if striking and vulnerable[side] then troll.hitpoints = troll.hitpoints - player.attack end
  if troll.hitpoints <= 0 then break end
  if attacking[side] then player.hitpoints = player.hitpoints - troll.attack end
end
io.write(text)
