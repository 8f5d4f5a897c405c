-- Lua has no big integers. Each limb holds 15 digits, the most whose sums stay exact.
local base = 1e15
local function add(sum, other)
  local carry = 0
  for i = 1, #other do
    local limb = (sum[i] or 0) + other[i] + carry
    carry = math.floor(limb / base)
    sum[i] = limb - carry * base
  end
  if carry > 0 then sum[#sum + 1] = carry end
end
local a, b = { 2 }, { 1 }
for _ = 1, io.read("*n") do
  add(a, b)
  add(b, a)
end
io.write(string.format("%.0f", a[#a]))
for i = #a - 1, 1, -1 do io.write(string.format("%015.0f", a[i])) end
