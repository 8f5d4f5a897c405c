local size, count, columns, rising, falling = io.read("*n"), 0, {}, {}, {}
for i = 1, 2 * size do columns[i], rising[i], falling[i] = false, false, false end
local function mark(row, column, taken)
  columns[column], rising[row + column], falling[row - column + size] = taken, taken, taken
end
local function place(row)
  if row > size then
    count = count + 1
    return
  end
  for column = 1, size do
    if not (columns[column] or rising[row + column] or falling[row - column + size]) then
      mark(row, column, true)
      place(row + 1)
      mark(row, column, false)
    end
  end
end
place(1)
io.write(count)
