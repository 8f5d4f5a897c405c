local size, rows = io.read("*n"), {}
for i = 1, size do
  rows[i] = {}
  for j = 1, size do rows[i][j] = 1 end
end
for round = 20, 1, -1 do
  for i = 2, size do
    for j = 2, size do rows[i][j] = (rows[i - 1][j] + rows[i][j - 1] + round) % 1000003 end
  end
end
io.write(rows[size][size])
