local text, codes = io.read("*a"), {}
for i = 1, #text do
  local code = text:byte(i)
  if code == 10 or code == 32 then code = 10 else code = code - 32 end
  codes[#codes + 1] = code
  if #codes == 4096 or i == #text then
    io.write(string.char(unpack(codes)))
    codes = {}
  end
end
