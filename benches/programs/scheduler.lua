-- The twin of scheduler.oat.
local size = 2000
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local PAYLOAD <const> = 4
local DEVICE <const> = 0
local ROUTER <const> = 2
local CHECKER <const> = 3
local CLIENT <const> = 4
local tasks, highest
local remaining, holds = 0, 0

local function enqueue(q, p)
  p.next = nil
  if q.last then q.last.next = p else q.first = p end
  q.last = p
end
local function dequeue(q)
  local p = q.first
  if not p then return nil end
  q.first = p.next
  if not p.next then q.last = nil end
  return p
end
local function send(id, p)
  p.hops = p.hops + 1
  enqueue(tasks[id].inbox, p)
end
local function on_device(t, p)
  t.state = (t.state * 5 + p.data[1 + (p.hops & 3)]) & 0xffff
  if t.state & 7 == 0 then t.held, holds = true, holds + 1 end
  send(CHECKER, p)
end
local function on_router(t, p)
  t.state = t.state + 1
  send(DEVICE + (p.data[1] & 1), p)
end
local function on_checker(t, p)
  local sum = 0
  for i = 1, PAYLOAD do sum = sum + p.data[i] end
  t.state = (t.state + sum) & 0xffff
  send(sum & 3 == 0 and p.hops < 8 and ROUTER or p.owner, p)
end
local function on_client(t, p)
  t.state = (t.state + p.hops) & 0xffff
  if remaining == 0 then return end
  remaining = remaining - 1
  p.hops = 0
  for i = 1, PAYLOAD do p.data[i] = below(256) end
  send(ROUTER, p)
end
local function spawn(id, handle)
  highest = {lower = highest, handle = handle, inbox = {}, held = false, state = id, served = 0}
  tasks[id] = highest
end
local function step()
  local t = highest
  while t do
    local p = not t.held and dequeue(t.inbox)
    if p then
      t.served = t.served + 1
      t:handle(p)
      return true
    end
    t = t.lower
  end
  return false
end
local function release()
  local any = false
  for _, t in pairs(tasks) do
    if t.held then t.held, any = false, true end
  end
  return any
end
local function simulate(clients, jobs)
  tasks, highest, remaining = {}, nil, jobs
  for id = CLIENT, CLIENT + clients - 1 do
    spawn(id, on_client)
    for _ = 1, 3 do send(id, {owner = id, hops = 0, data = {0, 0, 0, 0}}) end
  end
  spawn(CHECKER, on_checker)
  spawn(ROUTER, on_router)
  spawn(DEVICE, on_device)
  spawn(DEVICE + 1, on_device)
  repeat local busy = step() or release() until not busy
  local sum = 0
  for _, t in pairs(tasks) do sum = sum + t.state * t.served end
  return sum
end

local total = 0
for _ = 1, size do total = (total * 31 + simulate(3, 2000)) & 0xffffffff end
io.write(total + holds)
