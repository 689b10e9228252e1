-- The twin of bignum.oat.
local size = 1800
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local BITS <const> = 28
local MASK <const> = 0xfffffff

local function trimmed(limbs)
  local used = #limbs
  while used > 1 and limbs[used] == 0 do used = used - 1 end
  return {limbs = limbs, used = used}
end
local function small(n) return trimmed({n}) end
local function compare(a, b)
  if a.used ~= b.used then return a.used - b.used end
  for i = a.used, 1, -1 do
    if a.limbs[i] ~= b.limbs[i] then return a.limbs[i] - b.limbs[i] end
  end
  return 0
end
local function add(a, b)
  if a.used < b.used then return add(b, a) end
  local x, y, limbs, carry = a.limbs, b.limbs, {}, 0
  for i = 1, a.used do
    local sum = x[i] + (y[i] or 0) + carry
    limbs[i] = sum & MASK
    carry = sum >> BITS
  end
  limbs[a.used + 1] = carry
  return trimmed(limbs)
end
local function difference(a, b)
  if compare(a, b) < 0 then return difference(b, a) end
  local x, y, limbs, borrow = a.limbs, b.limbs, {}, 0
  for i = 1, a.used do
    local rest = x[i] - (y[i] or 0) - borrow
    limbs[i] = rest & MASK
    borrow = rest < 0 and 1 or 0
  end
  return trimmed(limbs)
end
local function multiply(a, b)
  local x, y, limbs = a.limbs, b.limbs, {}
  for i = 1, a.used + b.used do limbs[i] = 0 end
  for i = 0, a.used - 1 do
    local factor, carry = x[i + 1], 0
    for j = 1, b.used do
      local sum = limbs[i + j] + factor * y[j] + carry
      limbs[i + j] = sum & MASK
      carry = sum >> BITS
    end
    limbs[i + b.used + 1] = carry
  end
  return trimmed(limbs)
end
local function spell(a)
  local parts = {string.format("%x", a.limbs[a.used])}
  for i = a.used - 1, 1, -1 do parts[#parts + 1] = string.format("%07x", a.limbs[i]) end
  return table.concat(parts)
end
local function factorial(n)
  local product = small(1)
  for k = 2, n do product = multiply(small(k), product) end
  return product
end
local function fibonacci(n)
  local a, b = small(0), small(1)
  for _ = 1, n do a, b = b, add(a, b) end
  return a
end
local function power(base, n)
  if n == 0 then return small(1) end
  local half = power(base, n >> 1)
  local square = multiply(half, half)
  return n & 1 == 0 and square or multiply(square, base)
end

local total = 0
for _ = 1, size do
  local a = power(factorial(300 + below(200)), 3)
  local b = power(fibonacci(1000 + below(500)), 10)
  local text = spell(difference(a, b))
  for i = 1, #text do total = (total * 31 + text:byte(i)) & 0xffffffff end
end
io.write(total)
