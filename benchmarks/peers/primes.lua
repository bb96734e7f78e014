local limit, count = tonumber(arg[1]), 0
for n = 2, limit - 1 do
  local divisor = 2
  while divisor * divisor <= n and n % divisor ~= 0 do divisor = divisor + 1 end
  if divisor * divisor > n then count = count + 1 end
end
print(("count = %d"):format(count))
