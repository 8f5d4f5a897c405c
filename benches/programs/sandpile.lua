local grid, topplings, has_toppled = {}, 0, true
for i = 0, 14640 do grid[i] = 0 end
grid[7320] = 9000
while has_toppled do
  has_toppled = false
  for i = 121, 14519 do
    if grid[i] >= 4 then
      grid[i] = grid[i] - 4
      grid[i - 1] = grid[i - 1] + 1; grid[i + 1] = grid[i + 1] + 1
      grid[i - 121] = grid[i - 121] + 1; grid[i + 121] = grid[i + 121] + 1
      topplings, has_toppled = topplings + 1, true
    end
  end
end
print(topplings)
