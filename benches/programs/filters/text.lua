-- Prints the input of every program in this folder: 6 MB of short lines of lower-case words.
local seed = 1
local function draw(count)
  seed = seed * 16807 % 2147483647
  return seed % count
end
for _ = 1, 250000 do
  local words = {}
  for i = 1, 1 + draw(7) do
    local letters = {}
    for j = 1, 1 + draw(9) do letters[j] = 97 + draw(26) end
    words[i] = string.char(unpack(letters))
  end
  print(table.concat(words, " "))
end
