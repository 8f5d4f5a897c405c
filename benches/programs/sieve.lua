local limit, flags, count = io.read("*n"), {}, 0
while #flags < limit do flags[#flags + 1] = 1 end
local candidate = 2
while candidate < limit do
  if flags[candidate] ~= 0 then
    count = count + 1
    local multiple = candidate * candidate
    while multiple < limit do
      flags[multiple] = 0
      multiple = multiple + candidate
    end
  end
  candidate = candidate + 1
end
io.write(count)
