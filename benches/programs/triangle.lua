local i, sum = io.read("*n"), 0
repeat
  local j = i
  repeat
    sum = sum + j
    j = j + 1
    j = j - 2
    sum = sum - i
  until j == 0
  i = i - 1
until i == 0
io.write(string.format("%.0f", sum))
