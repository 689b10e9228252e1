-- The twin of connect4.oat.
local size = 120
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local ROWS <const> = 6
local COLUMNS <const> = 7
local order = {4, 3, 5, 2, 6, 1, 7}
local board, heights = {}, {}
local visited, chosen = 0, nil

local function inside(r, c) return r >= 1 and r <= ROWS and c >= 1 and c <= COLUMNS end
local function run(r, c, dr, dc, who)
  local n = 0
  r, c = r + dr, c + dc
  while inside(r, c) and board[r][c] == who do n, r, c = n + 1, r + dr, c + dc end
  return n
end
local function line(r, c, dr, dc, who) return run(r, c, dr, dc, who) + run(r, c, -dr, -dc, who) >= 3 end
local function wins(r, c, who)
  return line(r, c, 0, 1, who) or line(r, c, 1, 0, who) or line(r, c, 1, 1, who) or line(r, c, 1, -1, who)
end
local function evaluate(who)
  local score = 0
  for r = 1, ROWS do
    local row = board[r]
    for c = 1, COLUMNS - 3 do
      local s = 0
      for k = 0, 3 do s = s + row[c + k] end
      score = score + s * s * s
    end
  end
  return score * who
end
local function drop(c, who)
  local r = heights[c] + 1
  board[r][c], heights[c] = who, r
  return r
end
local function lift(c)
  board[heights[c]][c] = 0
  heights[c] = heights[c] - 1
end
local function search(depth, alpha, beta, who)
  visited = visited + 1
  if depth == 0 then return evaluate(who) end
  local best
  for i = 1, COLUMNS do
    if alpha >= beta then break end
    local c = order[i]
    if heights[c] < ROWS then
      local score = wins(drop(c, who), c, who) and 1000 + depth or -search(depth - 1, -beta, -alpha, -who)
      lift(c)
      if score > alpha or not best then best = c end
      if score > alpha then alpha = score end
    end
  end
  chosen = best
  return best and alpha or 0
end
local function play(depth)
  for r = 1, ROWS do board[r] = {0, 0, 0, 0, 0, 0, 0} end
  for c = 1, COLUMNS do heights[c] = 0 end
  local who = 1
  for move = 0, ROWS * COLUMNS - 1 do
    if move < 4 then chosen = 1 + below(COLUMNS) else search(depth, -9999, 9999, who) end
    local c = chosen
    if wins(drop(c, who), c, who) then return move end
    who = -who
  end
  return 0
end

local total = 0
for _ = 1, size do total = total + play(6) end
io.write(visited * 1000 + total)
