local size, matrix, square, total = io.read("*n"), {}, {}, 0
for i = 1, size do
  matrix[i] = {}
  for j = 1, size do matrix[i][j] = ((i - 1) * (j - 1) + 1) % 13 end
end
for i, row in ipairs(matrix) do
  square[i] = {}
  for j = 1, size do
    local sum = 0
    for k = 1, size do sum = sum + row[k] * matrix[k][j] end
    square[i][j] = sum
  end
end
for _, row in ipairs(square) do
  for _, entry in ipairs(row) do total = total + entry end
end
io.write(total)
