-- The twin of bounce.oat.
local size = 220
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local ONE <const> = 4096
local CELLS <const> = 32
local SIDE <const> = CELLS * 2 * ONE
local gravity = {x = 0, y = 1}
local grid = {}
local bounces = 0

-- Lua's >> is logical, so floor division stands in for the arithmetic shift.
local function plus(a, b) return {x = a.x + b.x, y = a.y + b.y} end
local function minus(a, b) return {x = a.x - b.x, y = a.y - b.y} end
local function scale(a, k) return {x = a.x * k // ONE, y = a.y * k // ONE} end
local function dot(a, b) return (a.x * b.x + a.y * b.y) // ONE end
local function cell(coordinate) return 1 + coordinate // (2 * ONE) end
local function clamp(n, low, high) return n < low and low or n > high and high or n end
local function make_ball()
  local position = {x = below(SIDE), y = below(SIDE)}
  local velocity = {x = below(1024) - 512, y = below(1024) - 512}
  return {position = position, velocity = velocity, hits = 0, neighbour = false}
end
local function move(b)
  b.velocity = plus(b.velocity, gravity)
  local wanted = plus(b.position, b.velocity)
  b.position = {x = clamp(wanted.x, 0, SIDE - 1), y = clamp(wanted.y, 0, SIDE - 1)}
  if b.position.x ~= wanted.x then b.velocity.x, bounces = -b.velocity.x, bounces + 1 end
  if b.position.y ~= wanted.y then b.velocity.y, bounces = -b.velocity.y, bounces + 1 end
end
local function collide(a, b)
  local gap = minus(b.position, a.position)
  if dot(gap, gap) >= ONE then return end
  local closing = dot(minus(a.velocity, b.velocity), gap)
  if closing <= 0 then return end
  local push = scale(gap, closing)
  a.velocity, b.velocity = minus(a.velocity, push), plus(b.velocity, push)
  a.hits, b.hits = a.hits + 1, b.hits + 1
end
local function collide_all(b, other)
  while other do
    collide(b, other)
    other = other.neighbour
  end
end
local function place(b)
  local row, column = cell(b.position.y), cell(b.position.x)
  local left, right = clamp(column - 1, 1, CELLS), clamp(column + 1, 1, CELLS)
  for r = clamp(row - 1, 1, CELLS), clamp(row + 1, 1, CELLS) do
    for c = left, right do collide_all(b, grid[r][c]) end
  end
  b.neighbour = grid[row][column]
  grid[row][column] = b
end
local function step(balls)
  for r = 1, CELLS do
    local row = grid[r]
    for c = 1, CELLS do row[c] = false end
  end
  for i = 1, #balls do move(balls[i]) end
  for i = 1, #balls do place(balls[i]) end
end

local total = 0
for r = 1, CELLS do grid[r] = {} end
for _ = 1, size do
  local balls = {}
  for i = 1, 600 do balls[i] = make_ball() end
  for _ = 1, 50 do step(balls) end
  for _, b in ipairs(balls) do total = (total * 31 + b.position.x + b.position.y + b.hits) & 0xffffffff end
end
io.write(total + bounces)
