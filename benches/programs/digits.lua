local function divide(a, b)
  local quotient = math.floor(a / b)
  return { quotient, a - quotient * b }
end
local count = 0
for n = 1, io.read("*n") do
  local rest, sum = n, 0
  while rest > 0 do
    local pair = divide(rest, 10)
    rest, sum = pair[1], sum + pair[2]
  end
  if divide(n, sum)[2] == 0 then count = count + 1 end
end
print(count)
