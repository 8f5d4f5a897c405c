local lengths = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }
local function divisible(a, b) return a % b == 0 end
local function leap(year)
  if divisible(year, 100) then return divisible(year, 400) end
  return divisible(year, 4)
end
local function days(year, month)
  if month == 2 then return leap(year) and 29 or 28 end
  return lengths[month]
end
local function after(weekday, n) return (weekday + n) % 7 end
local weekday, count = 1, 0
for year = 1, io.read("*n") do
  for month = 1, 12 do
    if after(weekday, 12) == 5 then count = count + 1 end
    weekday = after(weekday, days(year, month))
  end
end
print(count)
