-- The twin of wordcount.oat.
local size = 100
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local syllables = {"a", "ri", "to", "ken", "mo", "sha", "lu", "ven", "di", "or", "pel", "qua", "ne", "is", "bro", "ung"}
local byte = string.byte

local function make_word()
  local word = ""
  for _ = 1, 1 + below(4) do word = word .. syllables[1 + below(1 + below(16))] end
  return word
end
local function hash_of(word)
  local hash = 5381
  for i = 1, #word do hash = (hash * 33 + byte(word, i)) & 0xffffffff end
  return hash
end
-- A Lua table is already a growing hash map, so the hash above serves only the checksum.
local function tally(map, word)
  local e = map[word]
  if e then e.count = e.count + 1 else map[word] = {word = word, hash = hash_of(word), count = 1} end
end
local function by_spelling(a, b) return a.word < b.word end
local function by_count(a, b) return a.count > b.count or a.count == b.count and by_spelling(a, b) end
local function report(map, before)
  local all = {}
  for _, e in pairs(map) do all[#all + 1] = e end
  table.sort(all, before)
  local sum = 0
  for _, e in ipairs(all) do sum = (sum * 31 + e.hash + e.count) & 0xffffffff end
  return sum
end

local total = 0
for _ = 1, size do
  local map = {}
  for _ = 1, 10000 do tally(map, make_word()) end
  total = (total * 31 + report(map, by_spelling) + report(map, by_count)) & 0xffffffff
end
io.write(total)
