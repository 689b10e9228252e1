-- The twin of sudoku.oat.
local size = 3200
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local corner = {1, 1, 1, 4, 4, 4, 7, 7, 7}
local offsets = {0, 3, 6, 1, 4, 7, 2, 5, 8}
local board = {}
local guesses = 0

local function in_row(row, digit)
  local squares = board[row]
  for c = 1, 9 do
    if squares[c] == digit then return true end
  end
  return false
end
local function in_column(column, digit)
  for r = 1, 9 do
    if board[r][column] == digit then return true end
  end
  return false
end
local function in_box(top, left, digit)
  for r = top, top + 2 do
    local squares = board[r]
    for c = left, left + 2 do
      if squares[c] == digit then return true end
    end
  end
  return false
end
local function allowed(row, column, digit)
  return not (in_row(row, digit) or in_column(column, digit) or in_box(corner[row], corner[column], digit))
end
local function options(row, column)
  local count = 0
  for digit = 1, 9 do
    if allowed(row, column, digit) then count = count + 1 end
  end
  return count
end
local function tightest()
  local fewest, row, column = 10, nil, nil
  for r = 1, 9 do
    for c = 1, 9 do
      if board[r][c] == 0 then
        local count = options(r, c)
        if count < fewest then fewest, row, column = count, r, c end
        if count <= 1 then return row, column end
      end
    end
  end
  return row, column
end
local function solve()
  local row, column = tightest()
  if not row then return true end
  for digit = 1, 9 do
    if allowed(row, column, digit) then
      guesses = guesses + 1
      board[row][column] = digit
      if solve() then return true end
      board[row][column] = 0
    end
  end
  return false
end
local function shuffled_digits()
  local digits = {1, 2, 3, 4, 5, 6, 7, 8, 9}
  for i = 9, 2, -1 do
    local j = 1 + below(i)
    digits[i], digits[j] = digits[j], digits[i]
  end
  return digits
end
local function wrap(n) return n > 9 and n - 9 or n end
local function make_puzzle(blanks)
  local digits = shuffled_digits()
  for r = 1, 9 do
    board[r] = {}
    for c = 1, 9 do board[r][c] = digits[wrap(offsets[r] + c)] end
  end
  while blanks > 0 do
    local row, column = 1 + below(9), 1 + below(9)
    if board[row][column] ~= 0 then board[row][column], blanks = 0, blanks - 1 end
  end
end

local total = 0
for _ = 1, size do
  make_puzzle(52)
  if not solve() then os.exit(1) end
  for r = 1, 9 do
    for c = 1, 9 do total = (total * 31 + board[r][c]) & 0xffffffff end
  end
end
io.write(total + guesses)
