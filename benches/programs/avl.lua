-- The twin of avl.oat.
local size = 130
local seed = 42
local function below(n)
  seed = seed * 6364136223846793005 + 1442695040888963407
  return ((seed >> 33) * n) >> 31
end

local max = math.max
local rotations = 0

local function height(n) return n and n.height or 0 end
local function lean(n) return height(n.left) - height(n.right) end
local function update(n) n.height = 1 + max(height(n.left), height(n.right)) end
local function rotate_right(n)
  local child = n.left
  n.left, child.right = child.right, n
  update(n)
  update(child)
  rotations = rotations + 1
  return child
end
local function rotate_left(n)
  local child = n.right
  n.right, child.left = child.left, n
  update(n)
  update(child)
  rotations = rotations + 1
  return child
end
local function balance(n)
  update(n)
  local tilt = lean(n)
  if tilt > 1 then
    if lean(n.left) < 0 then n.left = rotate_left(n.left) end
    return rotate_right(n)
  elseif tilt < -1 then
    if lean(n.right) > 0 then n.right = rotate_right(n.right) end
    return rotate_left(n)
  end
  return n
end
local function insert(n, key, value)
  if not n then return {key = key, value = value, height = 1} end
  if key < n.key then n.left = insert(n.left, key, value)
  elseif key > n.key then n.right = insert(n.right, key, value)
  else n.value = value end
  return balance(n)
end
local function find(n, key)
  while n and key ~= n.key do
    if key < n.key then n = n.left else n = n.right end
  end
  return n
end
local function smallest(n)
  while n.left do n = n.left end
  return n
end
local function delete(n, key)
  if not n then return nil end
  if key < n.key then n.left = delete(n.left, key)
  elseif key > n.key then n.right = delete(n.right, key)
  elseif n.left and n.right then
    local heir = smallest(n.right)
    n.key, n.value = heir.key, heir.value
    n.right = delete(n.right, heir.key)
  else return n.left or n.right end
  return balance(n)
end
local function digest(n, sum)
  if not n then return sum end
  return digest(n.right, (digest(n.left, sum) * 31 + n.key + n.height) & 0xffffffff)
end

local total = 0
for _ = 1, size do
  local root
  for i = 0, 19999 do
    local action, key = below(5), below(8000)
    if action < 2 then root = insert(root, key, i)
    elseif action == 2 then root = delete(root, key)
    else
      local n = find(root, key)
      if n then total = total + n.value end
    end
  end
  total = digest(root, total)
end
io.write(total + rotations)
