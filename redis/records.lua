-- Precedes the scripts that work on records.

--- Reads keys[1..n] in slices, since unpack is limited by Lua's stack.
---@param keys string[]
---@param n integer
---@return (string|false)[]
local function mget(keys, n)
  local slice = 500
  if n == 0 then return {} end
  local values = redis.call('MGET', unpack(keys, 1, math.min(n, slice)))
  for from = slice + 1, n, slice do
    local more = redis.call('MGET', unpack(keys, from, math.min(n, from + slice - 1)))
    for i = 1, #more do values[from + i - 1] = more[i] end
  end
  return values
end


--- Returns the key that a member names after its last NUL.
---@param space string what the space's keys start with
---@param member string
---@return string
local function named(space, member)
  return space .. (string.match(member, '^.*%z(.*)$') or member)
end
