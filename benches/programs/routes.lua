-- The twin of routes.oat.
local size = 100
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local FAR <const> = 1000000000

local function push(h, road)
  local items, i = h.items, h.used + 1
  items[i], h.used = road, i
  while i > 1 and items[i].cost < items[i >> 1].cost do
    local parent = i >> 1
    items[i], items[parent] = items[parent], items[i]
    i = parent
  end
end
local function pop(h)
  local items, used = h.items, h.used - 1
  local top = items[1]
  items[1], h.used = items[used + 1], used
  local i = 1
  while 2 * i <= used do
    local child = 2 * i
    if child < used and items[child + 1].cost < items[child].cost then child = child + 1 end
    if items[child].cost >= items[i].cost then break end
    items[i], items[child] = items[child], items[i]
    i = child
  end
  return top
end
local function connect(towns, a, b, cost)
  table.insert(towns[a].roads, {to = b, cost = cost})
  table.insert(towns[b].roads, {to = a, cost = cost})
end
local function make_map(side)
  local towns = {}
  for i = 1, side * side do towns[i] = {roads = {}, distance = FAR, via = false} end
  for row = 1, side do
    for column = 1, side do
      local here = (row - 1) * side + column
      if column < side then connect(towns, here, here + 1, 10 + below(90)) end
      if row < side then connect(towns, here, here + side, 10 + below(90)) end
      if below(16) == 0 then connect(towns, here, 1 + below(#towns), 200 + below(800)) end
    end
  end
  return towns
end
local function explore(towns, start)
  for _, town in ipairs(towns) do town.distance, town.via = FAR, false end
  local h = {items = {}, used = 0}
  towns[start].distance = 0
  push(h, {to = start, cost = 0})
  while h.used > 0 do
    local best = pop(h)
    local town = towns[best.to]
    if best.cost == town.distance then
      local roads = town.roads
      for i = 1, #roads do
        local road = roads[i]
        local cost, neighbour = best.cost + road.cost, towns[road.to]
        if cost < neighbour.distance then
          neighbour.distance, neighbour.via = cost, best.to
          push(h, {to = road.to, cost = cost})
        end
      end
    end
  end
end
local function stops(towns, at)
  local count = 0
  while at do count, at = count + 1, towns[at].via end
  return count
end

local total = 0
for _ = 1, size do
  local towns = make_map(60)
  for _ = 1, 5 do
    explore(towns, 1 + below(#towns))
    local goal = 1 + below(#towns)
    total = (total * 31 + towns[goal].distance + stops(towns, goal)) & 0xffffffff
  end
end
io.write(total)
