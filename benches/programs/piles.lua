local pile, height = {}, 0
for outer = 1, 250 do
  for _ = 1, 200 do
    local top = 8
    repeat
      height = height + 1
      pile[height] = top
      top = top + 1
    until top == 120
    repeat
      top = pile[height]
      height = height - 1
    until top == 8
  end
  io.write(string.char(outer))
end
