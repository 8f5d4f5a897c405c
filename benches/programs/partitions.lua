local function ways(n, k, m)
  if k == 0 then return n == 0 and 1 or 0 end
  if n <= 0 or m < k then return 0 end
  return ways(n - m, k - 1, m - 1) + ways(n, k, m - 1)
end
for k = 1, 8 do print(k .. ": " .. ways(110, k, 34)) end
