// The steps that must be atomic, in Lua. KEYS[1] is an executor's tasks and KEYS[2] its replies,
// unless a script says otherwise.

/** The milliseconds that an executor's keys outlive its last heartbeat. */
export const KEY_LIFETIME = 30_000;

/** Sets fields of the tasks, and renews both keys. Only the executor ever does that. */
export const STORE = `
  redis.call("HSET", KEYS[1], unpack(ARGV))
  redis.call("PEXPIRE", KEYS[1], ${KEY_LIFETIME})
  redis.call("PEXPIRE", KEYS[2], ${KEY_LIFETIME})`;

/**
 * Trades a task for its reply, so a task that ran twice is answered once. The replies expire
 * with the tasks, so work for a dead executor does not prolong them.
 */
export const DELIVER = `
  if redis.call("HEXISTS", KEYS[1], ARGV[1]) == 1 then
    local left = redis.call("PTTL", KEYS[1])
    redis.call("XADD", KEYS[2], "*", ARGV[1], ARGV[2])
    redis.call("PEXPIRE", KEYS[2], left < 0 and ${KEY_LIFETIME} or left)
    redis.call("HDEL", KEYS[1], ARGV[1])
  end`;

/**
 * The ids for which no reply will come: the task has no job in the queue, or it is gone and no
 * reply is waiting. The further keys are BullMQ's waiting and active lists, then each id's job.
 */
export const FIND_LOST = `
  local hasReplies = redis.call("XLEN", KEYS[2]) > 0
  local isQueueEmpty = redis.call("EXISTS", KEYS[3], KEYS[4]) == 0
  local lost = {}
  for at, id in ipairs(ARGV) do
    local job = KEYS[4 + at]
    if isQueueEmpty then redis.call("DEL", job) end
    if redis.call("HEXISTS", KEYS[1], id) == 0 then
      if not hasReplies then table.insert(lost, id) end
    elseif redis.call("EXISTS", job) == 0 then
      table.insert(lost, id)
    end
  end
  return lost`;

/** Makes the workers' presence key, KEYS[1], last at least ARGV[1] more milliseconds. */
export const ANNOUNCE = `
  local left = redis.call("PTTL", KEYS[1])
  redis.call("SET", KEYS[1], 1, "PX", math.max(left, tonumber(ARGV[1])))`;
