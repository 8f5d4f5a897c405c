-- Lua has no big integers. Each limb holds 11 digits, the most whose products stay exact.
local base, limbs = 1e11, { 1 }
for factor = io.read("*n"), 1, -1 do
  local carry = 0
  for i = 1, #limbs do
    local product = limbs[i] * factor + carry
    carry = math.floor(product / base)
    limbs[i] = product - carry * base
  end
  if carry > 0 then limbs[#limbs + 1] = carry end
end
io.write(string.format("%.0f", limbs[#limbs]))
for i = #limbs - 1, 1, -1 do io.write(string.format("%011.0f", limbs[i])) end
