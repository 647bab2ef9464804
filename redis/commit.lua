-- Applies a change to one space, if the records it rests on are unchanged.
--
-- KEYS: the expected records, then the key of each write, puts first.
-- ARGV: the change's version, the expected versions end to end, the number of
--   puts, then for each write: its number of arguments, its command, and those.
-- Returns 1 if the change is applied, or 0 on a conflict.
--
-- A full Redis refuses a script's first write or none, so no change is cut short.

local absent = '\0\0\0\0\0\0\0\0'
local version, versions = ARGV[1], ARGV[2]
local expected = #versions / 8
local values = mget(KEYS, expected + tonumber(ARGV[3]))

for i = expected + 1, #values do
  if values[i] and string.sub(values[i], 1, 8) == version then
    -- Applied before. Writing the same bytes gives WAIT something to wait for.
    redis.call('SETRANGE', KEYS[i], '0', version)
    return 1
  end
end
for i = 1, expected do
  if string.sub(values[i] or absent, 1, 8) ~= string.sub(versions, 8 * i - 7, 8 * i) then
    return 0
  end
end

local at = 4
for k = expected + 1, #KEYS do
  local command, last = ARGV[at + 1], at + 1 + tonumber(ARGV[at])
  -- PEXPIRE only ever extends. Its GT option would skip a new key.
  if command ~= 'PEXPIRE' or redis.call('PTTL', KEYS[k]) < tonumber(ARGV[last]) then
    redis.call(command, KEYS[k], unpack(ARGV, at + 2, last))
  end
  at = last + 1
end
return 1
