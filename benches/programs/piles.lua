local pile, height = {}, 0
for outer = 0, 249 do
  for _ = 1, 1000 do
    local top = 20
    repeat
      height = height + 1
      pile[height] = top
      top = top + 1
    until top == 120
    repeat
      top = pile[height]
      height = height - 1
    until top == 20
  end
  io.write(string.char(outer))
end
