for count = io.read("*n"), 1, -1 do
  io.write(count .. " potions on the wall, take one down, " .. count - 1 .. " left", "\n")
end
