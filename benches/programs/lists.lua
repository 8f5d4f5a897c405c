local seed, sum = 1, 0
for _ = 1, 30 do
  local lists = {}
  for place = 0, 49 do lists[place] = {} end
  for number = 0, 99999 do
    seed = seed * 16807 % 2147483647
    local list = lists[seed % 50]
    list[#list + 1] = number
  end
  sum = sum + #lists[3]
end
print(sum)
