local size, distances, total = io.read("*n"), {}, 0
for i = 1, size do
  distances[i] = {}
  for j = 1, size do distances[i][j] = ((i - 1) * (j - 1) + 7) % 101 + 1 end
end
for k = 1, size do
  for i = 1, size do
    for j = 1, size do
      local distance = distances[i][k] + distances[k][j]
      if distance < distances[i][j] then distances[i][j] = distance end
    end
  end
end
for _, row in ipairs(distances) do
  for _, distance in ipairs(row) do total = total + distance end
end
io.write(total)
