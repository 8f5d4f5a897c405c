local seed, board = 1, {}
for y = 1, 64 do
  board[y] = {}
  for x = 1, 64 do
    seed = seed * 16807 % 2147483647
    board[y][x] = seed < 700000000 and 1 or 0
  end
end
for _ = 1, io.read("*n") do
  local new = {}
  for y = 1, 64 do
    local above, here, below, row = board[(y - 2) % 64 + 1], board[y], board[y % 64 + 1], {}
    for x = 1, 64 do
      local left, right = (x - 2) % 64 + 1, x % 64 + 1
      local n = above[left] + above[x] + above[right] + here[left] + here[right]
        + below[left] + below[x] + below[right]
      if n == 2 then row[x] = here[x] else row[x] = n == 3 and 1 or 0 end
    end
    new[y] = row
  end
  board = new
end
local alive = 0
for _, row in ipairs(board) do
  for _, cell in ipairs(row) do alive = alive + cell end
end
print(alive)
