-- Takes a store out of service for a migration, and puts it back.
--
-- Every release refuses to serve while the log's floor is 'closed', so that is
-- the bar, and the real floor waits in another field.
--
-- KEYS: the log.
-- ARGV: the stage and the migration that are expected, then the new ones.
-- Returns 1 if they are the new ones now, or 0 on a conflict.

local log = KEYS[1]
local floor, kept, stage, migration = unpack(redis.call('HMGET', log, 'floor', 'kept', 'stage', 'migration'))
stage, migration = stage or (floor == 'closed' and 'importing' or ''), migration or ''

-- A call is sent again if its reply is lost.
local repeated = stage == ARGV[3] and migration == ARGV[4]
if not repeated and (stage ~= ARGV[1] or migration ~= ARGV[2]) then return 0 end

-- A full Redis refuses a script's first write or none, and never a deletion.
redis.call('HDEL', log, 'kept', 'stage', 'migration')
if floor ~= 'closed' then kept = floor end
if ARGV[3] == 'arriving' or not kept then
  kept = false
  redis.call('UNLINK', log)
end

if ARGV[3] ~= '' then redis.call('HSET', log, 'floor', 'closed', 'stage', ARGV[3], 'migration', ARGV[4]) end
if kept then redis.call('HSET', log, ARGV[3] == '' and 'floor' or 'kept', kept) end
return 1
