local size, count = io.read("*n"), 0
for row = 0, size - 1 do
  for column = 0, size - 1 do
    local a, b, x, y, round = column * 3 / size - 2, row * 3 / size - 1.5, 0, 0, 0
    while round < 200 and x * x + y * y < 4 do
      x, y = x * x - y * y + a, 2 * x * y + b
      round = round + 1
    end
    if round == 200 then count = count + 1 end
  end
end
print(count)
