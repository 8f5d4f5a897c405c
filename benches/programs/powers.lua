local sum = 0
for round = 1, 10000000 do sum = sum + math.floor((round % 20) ^ 3 / 100) end
io.write(sum)
