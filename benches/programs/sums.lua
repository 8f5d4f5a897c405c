for _ = 1, 250 do
  for _ = 1, 1000 do
    local total = 0
    for counter = 1, 29 do
      -- Lua has no computed jump, so a loop stands for the row of additions.
      for _ = counter + 1, 30 do total = total + 1 end
    end
    io.write(string.char(total % 256))
  end
end
