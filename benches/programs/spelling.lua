local floor = math.floor
local ones = { [0] = "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen" }
local tens = { [0] = "", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety" }
local function spell(n)
  if n < 20 then return ones[n] end
  local s
  if n < 100 then
    s = tens[floor(n / 10)]
    if n % 10 > 0 then s = s .. "-" .. ones[n % 10] end
  elseif n < 1000 then
    s = spell(floor(n / 100)) .. " hundred"
    if n % 100 > 0 then s = s .. " and " .. spell(n % 100) end
  else
    s = spell(floor(n / 1000)) .. " thousand"
    if n % 1000 > 0 then s = s .. " " .. spell(n % 1000) end
  end
  return s
end
local total = 0
for i = 1, 400000 do
  local text = spell(i)
  total = total + #text
  if i % 10 == 0 then io.write(i, ": ", text, "\n") end
end
print(total)
