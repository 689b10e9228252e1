-- The twin of lexer.oat.
local size = 25000
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local pieces = {"while ", "if ", "return ", "var ", "count", "index_2 ", "total ", "x ", "1024 ", "7 ",
  "(", ") ", "<= ", "+ ", ";\n", "# a remark\n"}
local keywords = {["else"] = 4, ["for"] = 5, ["if"] = 6, ["return"] = 7, ["var"] = 8, ["while"] = 9}
local byte, find, match, sub = string.byte, string.find, string.match, string.sub

local function is_digit(c) return c >= 48 and c <= 57 end
local function is_letter(c) return c >= 97 and c <= 122 or c == 95 end
local function peek(l) return byte(l.text, l.at) or 0 end
local function skip(l)
  while true do
    local c = peek(l)
    if c == 35 then l.at = find(l.text, "\n", l.at, true) or #l.text + 1
    elseif c == 10 then l.line, l.at = l.line + 1, l.at + 1
    elseif c == 32 then l.at = l.at + 1
    else return c end
  end
end
local function next_token(l)
  local c = skip(l)
  if c == 0 then return nil end
  local kind, text
  local value = 0
  if is_letter(c) then
    text = match(l.text, "^[a-z_0-9]+", l.at)
    kind = keywords[text] or 1
  elseif is_digit(c) then
    text = match(l.text, "^%d+", l.at)
    kind, value = 2, tonumber(text)
  else
    text = c == 60 and match(l.text, "^<=?", l.at) or sub(l.text, l.at, l.at)
    kind = 3
  end
  l.at = l.at + #text
  return {kind = kind, text = text, value = value, line = l.line}
end
local function source(count)
  local parts = {}
  for i = 1, count do parts[i] = pieces[1 + below(16)] end
  return table.concat(parts)
end

local total = 0
for _ = 1, size do
  for t in next_token, {text = source(200), at = 1, line = 1} do
    total = (total * 31 + t.kind + t.value + t.line + #t.text) & 0xffffffff
  end
end
io.write(total)
