local seed, rows, total = 1, {}, 0
for i = 1, 300 do
  rows[i] = {}
  for j = 1, 300 do
    seed = seed * 16807 % 2147483647
    rows[i][j] = seed % 1000
  end
end
for k = 1, 300 do
  for i = 1, 300 do
    for j = 1, 300 do
      local distance = rows[i][k] + rows[k][j]
      if distance < rows[i][j] then rows[i][j] = distance end
    end
  end
end
for _, row in ipairs(rows) do
  for _, distance in ipairs(row) do total = total + distance end
end
print(total)
