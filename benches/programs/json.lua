-- The twin of json.oat.
local size = 4600
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local names = {"id", "name", "tags", "position", "children", "colour", "weight", "last seen"}
local literals = {"true", "false", "null"}
local kinds = {"literal", "number", "string", "array", "object"}
local byte, match = string.byte, string.match
local SPACE, QUOTE, COMMA, ZERO, NINE = byte(' ",09', 1, -1)
local OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT = byte("[]{}", 1, -1)

local function write(b, s) b[#b + 1] = s end
local function quote(b, s) write(b, '"' .. s .. '"') end
local function invent(b, depth)
  local kind = kinds[4 + below(2)]
  if depth == 0 or depth < 4 and below(3) == 0 then kind = kinds[1 + below(3)] end
  if kind == "literal" then write(b, literals[1 + below(3)])
  elseif kind == "number" then write(b, tostring(below(100000)))
  elseif kind == "string" then quote(b, names[1 + below(8)])
  else
    write(b, kind == "array" and "[" or "{")
    for left = 1 + below(6), 1, -1 do
      if kind == "object" then
        quote(b, names[1 + below(8)])
        write(b, ": ")
      end
      invent(b, depth - 1)
      if left > 1 then write(b, ", ") end
    end
    write(b, kind == "array" and "]" or "}")
  end
end

local function peek(p) return byte(p.text, p.at) end
local function skip(p)
  local c = peek(p)
  while c == SPACE do
    p.at = p.at + 1
    c = peek(p)
  end
  return c
end
local function scan(p, pattern)
  local text
  text, p.at = match(p.text, pattern, p.at)
  return text
end
local parse
local function members(p, parent, closer)
  local last
  p.at = p.at + 1
  while skip(p) ~= closer do
    local key = parent.kind == "object" and scan(p, '^"([^"]*)":()')
    local child = parse(p)
    child.key = key
    if last then last.next = child else parent.first = child end
    last = child
    if peek(p) == COMMA then p.at = p.at + 1 end
  end
  p.at = p.at + 1
  return parent
end
function parse(p)
  local c = skip(p)
  if c == OPEN_OBJECT then return members(p, {kind = "object"}, CLOSE_OBJECT) end
  if c == OPEN_ARRAY then return members(p, {kind = "array"}, CLOSE_ARRAY) end
  if c == QUOTE then return {kind = "string", text = scan(p, '^"([^"]*)"()')} end
  if c >= ZERO and c <= NINE then return {kind = "number", number = tonumber(scan(p, "^(%d+)()"))} end
  return {kind = "literal", text = scan(p, "^(%l+)()")}
end
local function measure(v, depth)
  local sum = 0
  while v do
    sum = sum + (v.number or 0) + (v.text and depth * #v.text or 0) + measure(v.first, depth + 1)
    v = v.next
  end
  return sum
end
local function show(b, v, keyed)
  while v do
    if keyed then
      quote(b, v.key)
      write(b, ":")
    end
    local kind = v.kind
    if kind == "literal" then write(b, v.text)
    elseif kind == "number" then write(b, tostring(v.number))
    elseif kind == "string" then quote(b, v.text)
    else
      write(b, kind == "array" and "[" or "{")
      show(b, v.first, kind == "object")
      write(b, kind == "array" and "]" or "}")
    end
    v = v.next
    if v then write(b, ",") end
  end
end

local total = 0
for _ = 1, size do
  local source, out = {}, {}
  invent(source, 5)
  local root = parse({text = table.concat(source), at = 1})
  show(out, root, false)
  total = (total * 31 + measure(root, 1) + #table.concat(out)) & 0xffffffff
end
io.write(total)
