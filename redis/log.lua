-- The revocation log. It is one hash, so eviction takes all of it or none.
-- Beside floor, tail, last and catalog it holds a linked list: the field named
-- by an id holds the next entry, as its id in 16 digits and then its data.
-- Ids follow the clock, so one that was lost is not given out again, and a
-- cursor that names it is recognised.
--
-- KEYS: the log and, for append, the receipt.
-- ARGV: the operation, the highest id that the caller has seen, and the
--   operation's arguments.

local log = KEYS[1]

--- Formats an id, which tostring would round.
---@param id number
---@return string
local function digits(id) return string.format('%016.0f', id) end

--- Returns an id above previous and above all given out before.
---@param previous number
---@return number
local function fresh(previous)
  local time = redis.call('TIME')
  return math.max(previous + 1, tonumber(ARGV[2]) + 1, tonumber(time[1]) * 1000000 + tonumber(time[2]))
end

--- Lets the writes that follow through on a full Redis, which refuses a script's
--- first write or none, and never a deletion. No field has the empty name.
local function insist() redis.call('HDEL', log, '') end

if ARGV[1] == 'close' then
  redis.call('UNLINK', log)
  return redis.call('HSET', log, 'floor', 'closed')
end

local head = redis.call('HMGET', log, 'floor', 'tail', 'last', 'catalog')
local stage = head[1] == 'closed' and redis.call('HGET', log, 'stage') -- See custody.lua.
if stage == 'moved' then return redis.error_reply('ERR the store has moved') end
if stage then return redis.error_reply('ERR the store is migrating') end
if head[1] == 'closed' and ARGV[1] ~= 'reopen' then
  return redis.error_reply('ERR an import is under way or was cut short: let it finish, or import again with --replace')
end
if ARGV[1] == 'void' and head[1] then
  if tonumber(head[1]) > tonumber(ARGV[3]) then
    -- Done before. Writing the same value gives WAIT something to wait for.
    insist()
    return redis.call('HSET', log, 'floor', head[1])
  end
  local floor = digits(fresh(math.max(tonumber(head[3]), tonumber(ARGV[3]))))
  redis.call('UNLINK', log)
  return redis.call('HSET', log, 'floor', floor, 'tail', floor, 'last', floor)
end
if not head[1] or head[1] == 'closed' then
  insist()
  local floor = digits(fresh(0))
  redis.call('HSET', log, 'floor', floor, 'tail', floor, 'last', floor)
  head = {floor, floor, floor, head[4]}
end
local tail, last = head[2], head[3]

--- Adds ARGV[4..] under consecutive ids, unless the receipt shows it was done.
---@param lifetime string the receipt's, in milliseconds
---@return string first the first entry's id
local function append(lifetime)
  insist()
  local first = redis.call('GET', KEYS[2])
  if not first then
    local id = fresh(tonumber(last))
    first = digits(id)
    for i = 4, #ARGV do
      local following = digits(id + i - 4)
      redis.call('HSET', log, last, following .. ARGV[i])
      last = following
    end
    redis.call('HSET', log, 'last', last)
  end
  -- Written on a repeat too, which gives WAIT something to wait for.
  redis.call('SET', KEYS[2], first, 'PX', lifetime)
  return first
end

--- Returns the head and the entries that follow an id; the head alone if the
--- id is not in the log.
---@param after number
---@param limit number
---@return table
local function entries(after, limit)
  local at, found = after == 0 and tail or digits(after), {}
  if at ~= last and redis.call('HEXISTS', log, at) == 0 then return {head} end
  while at ~= last and #found < limit do
    local entry = redis.call('HGET', log, at)
    found[#found + 1] = entry
    at = string.sub(entry, 1, 16)
  end
  return {head, found}
end

--- Drops at most limit entries up to an id.
---@param through number
---@param limit number
---@return number dropped
local function purge(through, limit)
  local dropped = 0
  while tail ~= last and dropped < limit do
    local id = string.sub(redis.call('HGET', log, tail), 1, 16)
    if tonumber(id) > through then break end
    redis.call('HDEL', log, tail)
    tail, dropped = id, dropped + 1
  end
  if dropped > 0 then redis.call('HSET', log, 'tail', tail) end
  return dropped
end

if ARGV[1] == 'void' then return 0 end -- The log was missing, and has just begun.
if ARGV[1] == 'append' then return append(ARGV[3]) end
if ARGV[1] == 'purge' then return purge(tonumber(ARGV[3]), tonumber(ARGV[4])) end
return entries(tonumber(ARGV[3]), tonumber(ARGV[4]))
