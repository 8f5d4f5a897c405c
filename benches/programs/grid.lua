local cost, sum = {}, 0
for row = 1, 300 do cost[row] = {} end
for grid = io.read("*n"), 1, -1 do
  for row = 1, 300 do
    for column = 1, 300 do
      if row == 1 or column == 1 then
        cost[row][column] = (row + column) * 10
      else
        cost[row][column] = math.min(cost[row][column - 1], cost[row - 1][column]) + (row * column + grid) % 19
      end
    end
  end
  sum = sum + cost[300][300]
end
io.write(sum)
