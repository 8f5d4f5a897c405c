local count, previous = 0, ""
for line in io.lines() do
  if line ~= previous then
    count = count + 1
    io.write(count, ": ", line, "\n")
  end
  previous = line
end
