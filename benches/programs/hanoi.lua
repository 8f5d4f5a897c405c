local discs, pegs, sum = io.read("*n"), { {}, {}, {} }, 0
local function move(from, to)
  local disc = table.remove(pegs[from])
  table.insert(pegs[to], disc)
  sum = sum + disc
end
local function solve(task)
  if task[1] == 0 then return end
  solve({ task[1] - 1, task[2], task[4], task[3] })
  move(task[2], task[3])
  solve({ task[1] - 1, task[4], task[3], task[2] })
end
for disc = discs, 1, -1 do table.insert(pegs[1], disc) end
solve({ discs, 1, 3, 2 })
print(#pegs[3] .. " " .. sum)
