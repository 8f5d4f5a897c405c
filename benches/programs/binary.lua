for number = 1, io.read("*n") - 1 do
  local forwards, backwards, rest = "", "", number
  while rest > 0 do
    local half = math.floor(rest / 2)
    local digit = half * 2 == rest and "0" or "1"
    forwards, backwards, rest = digit .. forwards, backwards .. digit, half
  end
  if forwards == backwards then print(forwards) end
end
