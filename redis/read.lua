-- Reads records and ranges of one space.
--
-- KEYS: the records, then one index for each range.
-- ARGV: the space's key prefix, the number of records, then for each range:
--   flags (c: count, l: load, r: reverse), limit, keep, the two bounds of the
--   prefix, and the bound to start from.
-- Returns the records, then {members, their records, total} for each range.

local records = tonumber(ARGV[2])
local reply = {mget(KEYS, records)}
local at = 3
for k = records + 1, #KEYS do
  local flags, limit, keep, low, high, start = unpack(ARGV, at, at + 5)
  at = at + 6
  limit, keep = tonumber(limit), tonumber(keep)

  local members, loaded, total = {}, {}, 0
  if keep > 0 or string.find(flags, 'c', 1, true) then
    total = redis.call('ZLEXCOUNT', KEYS[k], low, high)
    limit = math.min(limit, total - keep)
  end
  if limit > 0 and string.find(flags, 'r', 1, true) then
    members = redis.call('ZREVRANGEBYLEX', KEYS[k], start, low, 'LIMIT', '0', limit)
  elseif limit > 0 then
    members = redis.call('ZRANGEBYLEX', KEYS[k], start, high, 'LIMIT', '0', limit)
  end
  if string.find(flags, 'l', 1, true) then
    for i = 1, #members do loaded[i] = named(ARGV[1], members[i]) end
    loaded = mget(loaded, #members)
  end
  reply[#reply + 1] = {members, loaded, total}
end
return reply
