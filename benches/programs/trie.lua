-- The twin of trie.oat.
local size = 40000
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local byte = string.byte
local nodes = 0

local function fresh()
  nodes = nodes + 1
  return {next = {}, count = 0, ends = false}
end
local function word()
  local letters = {}
  for i = 1, 3 + below(6) do letters[i] = 97 + below(1 + below(26)) end
  return string.char(table.unpack(letters))
end
local function insert(at, text)
  for i = 1, #text do
    local c = byte(text, i)
    local child = at.next[c]
    if not child then
      child = fresh()
      at.next[c] = child
    end
    at = child
    at.count = at.count + 1
  end
  at.ends = true
end
local function completions(at, prefix)
  for i = 1, #prefix do
    at = at.next[byte(prefix, i)]
    if not at then return 0 end
  end
  return at.count
end
local function near(at, text, i, slips)
  if i > #text then return at.ends and 1 or 0 end
  local wanted = byte(text, i)
  if slips == 0 then
    local child = at.next[wanted]
    return child and near(child, text, i + 1, 0) or 0
  end
  local found = 0
  for c, child in pairs(at.next) do found = found + near(child, text, i + 1, c == wanted and slips or slips - 1) end
  return found
end

local total = 0
for _ = 1, 8 do
  local root = fresh()
  for _ = 1, size do insert(root, word()) end
  for _ = 1, size do total = total + completions(root, word()) end
  for _ = 1, size >> 3 do total = total + near(root, word(), 1, 1) end
end
io.write(total + nodes)
