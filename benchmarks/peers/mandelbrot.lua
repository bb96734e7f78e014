local floor, ceil = math.floor, math.ceil
local function truncate(x) return x < 0 and ceil(x) or floor(x) end

local size, inside = tonumber(arg[1]), 0
for row = 0, size - 1 do
  for column = 0, size - 1 do
    local cx, cy = floor(column * 12288 / size) - 8192, floor(row * 12288 / size) - 6144
    local x, y, steps = 0, 0, 0
    while steps < 200 and x * x + y * y <= 67108864 do
      x, y = truncate((x * x - y * y) / 4096) + cx, truncate(2 * x * y / 4096) + cy
      steps = steps + 1
    end
    if steps == 200 then inside = inside + 1 end
  end
end
print(("inside = %d"):format(inside))
