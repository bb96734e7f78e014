local n, sum = tonumber(arg[1]), 0
for i = 1, n do
  for j = 1, n do
    local a, b = i, j
    while a ~= b do
      if a > b then a = a - b else b = b - a end
    end
    sum = sum + a
  end
end
print(("sum = %d"):format(sum))
