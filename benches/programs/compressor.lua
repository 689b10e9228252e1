-- The twin of compressor.oat.
local size = 600
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local WINDOW <const> = 4096
local SHORTEST <const> = 3
local LONGEST <const> = 18
local words = {"the ", "of ", "and ", "a ", "river ", "stone ", "under ", "morning ", "walked ", "slowly ",
  "bridge ", "light ", "over ", "water, ", "again. ", "nothing\n"}
local byte, min = string.byte, math.min
local head, previous

local function make_text(n)
  local text, at = {}, 0
  while at < n do
    local word = words[1 + below(#words)]
    for i = 1, min(#word, n - at) do
      at = at + 1
      text[at] = byte(word, i)
    end
    if below(8) == 0 then text[at] = 97 + below(26) end
  end
  return text
end
local function put(b, value, width)
  local held, count = b.held | (value << b.count), b.count + width
  while count >= 8 do
    b.at = b.at + 1
    b.bytes[b.at] = held & 255
    held, count = held >> 8, count - 8
  end
  b.held, b.count = held, count
end
local function take(b, width)
  local held, count = b.held, b.count
  while count < width do
    b.at = b.at + 1
    held, count = held | (b.bytes[b.at] << count), count + 8
  end
  b.held, b.count = held >> width, count - width
  return held & ((1 << width) - 1)
end
local function hash(text, at) return (text[at] * 1089 + text[at + 1] * 33 + text[at + 2]) & (WINDOW - 1) end
local function remember(text, length, at)
  if at + SHORTEST - 1 > length then return end
  local h = hash(text, at)
  previous[at & (WINDOW - 1)] = head[h]
  head[h] = at
end
local function find(text, length, at)
  local span, distance = 0, 0
  local limit = min(LONGEST, length - at + 1)
  if limit < SHORTEST then return span, distance end
  local from = head[hash(text, at)]
  for _ = 1, 16 do
    if not from or at - from >= WINDOW then break end
    local n = 0
    while n < limit and text[from + n] == text[at + n] do n = n + 1 end
    if n > span then span, distance = n, at - from end
    from = previous[from & (WINDOW - 1)]
  end
  return span, distance
end
local function compress(text)
  head, previous = {}, {}
  local out = {bytes = {}, at = 0, held = 0, count = 0}
  local at, length = 1, #text
  while at <= length do
    local span, distance = find(text, length, at)
    local step = 1
    if span >= SHORTEST then
      put(out, 1, 1)
      put(out, distance, 12)
      put(out, span - SHORTEST, 4)
      step = span
    else
      put(out, 0, 1)
      put(out, text[at], 8)
    end
    for i = at, at + step - 1 do remember(text, length, i) end
    at = at + step
  end
  put(out, 0, 7)
  return out.bytes
end
local function expand(packed, n)
  local input = {bytes = packed, at = 0, held = 0, count = 0}
  local text, at = {}, 1
  while at <= n do
    if take(input, 1) == 1 then
      local distance = take(input, 12)
      local stop = at + take(input, 4) + SHORTEST
      for i = at, stop - 1 do text[i] = text[i - distance] end
      at = stop
    else
      text[at] = take(input, 8)
      at = at + 1
    end
  end
  return text
end

local total = 0
for _ = 1, size do
  local text = make_text(20000)
  local packed = compress(text)
  local back = expand(packed, #text)
  for i = 1, #text do
    if back[i] ~= text[i] then os.exit(1) end
  end
  for i = 1, #packed do total = (total * 31 + packed[i]) & 0xffffffff end
end
io.write(total)
