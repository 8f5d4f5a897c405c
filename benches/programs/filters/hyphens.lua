for line in io.lines() do io.write(line:gsub(" ", "-"), "\n") end
