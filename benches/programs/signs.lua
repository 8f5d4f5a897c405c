local floor, seed, count, sign = math.floor, 0, 0, nil
local starts = { "The Red ", "The Lame ", "The Last ", "The Merry " }
for run = 1, 1000000 do
  seed = (seed * 1741 + 7919) % 100003
  local name = starts[floor(seed / 25001) + 1] .. (run < 500000 and "Boar" or "Goose")
  local rooms = ", rooms: " .. seed % 50
  sign = name .. rooms
  if sign == "The Lame Goose, rooms: 7" then count = count + 1 end
end
io.write(sign, "\n", count, "\n")
