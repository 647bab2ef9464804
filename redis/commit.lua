-- Applies a change to one space, if the records it rests on are unchanged.
--
-- KEYS: the expected records, then the key of each write, puts first.
-- ARGV: the change's version and the expected versions end to end, the number of
--   puts, 1 if the change is urgent, then for each write: its number of
--   arguments, its command, and those.
--   A command is Redis's own, or one of the functions below.
-- Returns 1 if the change is applied, or 0 on a conflict.
--
-- A full Redis refuses a script's first write or none, so no change is cut short.
-- It never refuses a deletion, so an urgent change starts by deleting its last
-- expected record, which is one that never exists.

local call, sub = redis.call, string.sub

--- Keeps the last members between two bounds, and evicts the rest with their records.
---@param index string
---@param high string
---@param low string
---@param keep string
local function cap(index, high, low, keep)
  local space = string.match(index, '^[^}]*}')
  for _, member in ipairs(call('ZREVRANGEBYLEX', index, high, low, 'LIMIT', keep, '-1')) do
    call('UNLINK', named(space, member))
    call('ZREM', index, member)
  end
end

--- Never shortens a lifetime. PEXPIRE's GT option would skip a new key.
---@param key string
---@param milliseconds string
local function extend(key, milliseconds)
  if call('PTTL', key) < tonumber(milliseconds) then call('PEXPIRE', key, milliseconds) end
end

local absent = '\0\0\0\0\0\0\0\0'
local versions = ARGV[1]
local version, expected = sub(versions, 1, 8), #versions / 8 - 1
local values = mget(KEYS, expected + ARGV[2])
if ARGV[3] == '1' then call('UNLINK', KEYS[expected]) end

for i = expected + 1, #values do
  if values[i] and sub(values[i], 1, 8) == version then
    -- Applied before. Writing the same bytes gives WAIT something to wait for.
    call('SETRANGE', KEYS[i], '0', version)
    return 1
  end
end
for i = 1, expected do
  if sub(values[i] or absent, 1, 8) ~= sub(versions, 8 * i + 1, 8 * i + 8) then return 0 end
end

local at = 4
for k = expected + 1, #KEYS do
  local command, last = ARGV[at + 1], at + 1 + ARGV[at]
  if command == 'cap' then
    cap(KEYS[k], unpack(ARGV, at + 2, last))
  elseif command == 'extend' then
    extend(KEYS[k], ARGV[last])
  else
    call(command, KEYS[k], unpack(ARGV, at + 2, last))
  end
  at = last + 1
end
return 1
