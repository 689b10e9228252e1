-- The twin of evaluator.oat.
local size = 5000
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local VARIABLES <const> = 8

local function constant(n) return n.value end
local function variable(n, f) return f.slots[n.value] end
local function low_bit(n, f) return f.slots[n.value] & 1 end
local function add(n, f) return n[1]:eval(f) + n[2]:eval(f) end
local function subtract(n, f) return n[1]:eval(f) - n[2]:eval(f) end
local function multiply(n, f) return (n[1]:eval(f) * n[2]:eval(f)) & 0xffffff end
local function mix(n, f) return ((n[1]:eval(f) & 0xffff) >> 2) + (n[2]:eval(f) & 255) end
local function less(n, f) return n[1]:eval(f) < n[2]:eval(f) and 1 or 0 end
local function assign(n, f)
  local value = n[1]:eval(f) & 0xffff
  f.slots[n.value] = value
  f.stores = f.stores + 1
  return value
end
local function branch(n, f)
  if n[1]:eval(f) ~= 0 then return n[2]:eval(f) end
  return n[3]:eval(f)
end
local function loop(n, f)
  local times, last = 2 + (n[1]:eval(f) & 7), 0
  for i = 0, times - 1 do
    f.slots[n.value] = i
    last = n[2]:eval(f)
  end
  return last
end
local function block(n, f)
  local last = 0
  for i = 1, #n do last = n[i]:eval(f) end
  return last
end
local operators = {add, subtract, multiply, mix}

local function node(eval, value, ...) return {eval = eval, value = value, ...} end
local function slot() return 1 + below(VARIABLES) end
local function expression(depth)
  if depth == 0 or below(4) == 0 then
    if below(3) == 0 then return node(constant, 1 + below(100)) end
    return node(variable, slot())
  end
  return node(operators[1 + below(#operators)], 0, expression(depth - 1), expression(depth - 1))
end
local function condition()
  if below(3) == 0 then return node(low_bit, slot()) end
  return node(less, 0, expression(1), expression(1))
end
local function statement(depth)
  local kind = below(6)
  if depth == 0 or kind == 0 then return node(assign, slot(), expression(3)) end
  if kind == 1 then return node(branch, 0, condition(), statement(depth - 1), statement(depth - 1)) end
  if kind <= 3 then return node(loop, slot(), expression(1), statement(depth - 1)) end
  local n = node(block, 0)
  for i = 1, 2 + below(3) do n[i] = statement(depth - 1) end
  return n
end

local total = 0
for _ = 1, size do
  local script = statement(4)
  for _ = 1, 20 do
    local f = {slots = {}, stores = 0}
    for i = 1, VARIABLES do f.slots[i] = below(1000) end
    local result = script:eval(f)
    total = (total * 31 + result + f.stores) & 0xffffffff
  end
end
io.write(total)
