package redis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"
	"sync"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Examine finds out whether each master would take a write, and whether any has
// lost what this Store wrote. It changes nothing, unless such a loss voids the tokens.
func (s *Store) Examine(ctx context.Context) (h store.Health) {
	if s.settings.mode == modeEmbedded {
		return h
	}
	ctx, cancel := context.WithTimeout(ctx, 2*s.settings.timeout)
	defer cancel()
	// The marks come first, so that a master that hangs cannot hide another's loss.
	lossErr := s.checkMarks(ctx)
	lossErr = cmp.Or(s.voidIfOwed(ctx), lossErr)
	h.Loss = s.marks.takeLoss()

	err := s.eachMaster(ctx, func(ctx context.Context, master *goredis.Client) error {
		info, problems := s.examine(ctx, master)
		for _, problem := range problems {
			h.Problems = append(h.Problems, fmt.Errorf("%s: %w", s.nameOf(master), problem))
		}
		if s.settings.mode == modeSingle && info["aof_enabled"] == "0" {
			h.Run = info["run_id"]
		}
		return nil
	})
	if err = cmp.Or(err, lossErr); err != nil && len(h.Problems) == 0 {
		h.Problems = append(h.Problems, err)
	}
	return h
}

func (s *Store) nameOf(master *goredis.Client) string {
	if s.settings.mode == modeCluster {
		return "Redis at " + master.Options().Addr
	}
	return s.settings.String()
}

// examine returns a master's INFO, which is empty where that is forbidden, and what ails it.
func (s *Store) examine(ctx context.Context, master *goredis.Client) (info map[string]string, problems []error) {
	tag, _ := s.tagOn(ctx, master)
	// This sets nothing, but Redis refuses it whenever it would refuse a real write.
	write := goredis.NewCmd(ctx, "set", s.keys.absent(s.keys.of(store.Space(tag))), "", "xx")
	about := goredis.NewStringCmd(ctx, "info")
	if err := exec(ctx, master.Pipeline(), write, about); err != nil {
		return nil, []error{err}
	}
	info = parseInfo(about.Val())
	switch err := write.Err(); {
	case err != nil && !errors.Is(err, goredis.Nil) && !isRedirect(err):
		problems = append(problems, diagnose(err))
	case info["role"] == "slave" && s.settings.mode != modeCluster:
		s.writableReplica.Store(true)
		problems = append(problems, store.ErrDemoted)
	}
	if s.evictions.recent(master.Options().Addr, info["evicted_keys"]) {
		problems = append(problems, store.ErrEvicting)
	}
	if len(problems) == 0 && s.needsWait(info) {
		if err := tryWait(ctx, master); err != nil {
			problems = append(problems, err)
		}
	}
	return info, problems
}

// needsWait reports whether durable writes will send WAIT to a master with this INFO.
func (s *Store) needsWait(info map[string]string) bool {
	replicas, _ := strconv.Atoi(info["connected_slaves"])
	return !s.settings.noWait && max(replicas, s.settings.minReplicas) > 0
}

// tryWait returns ErrNoWait if the server refuses WAIT.
func tryWait(ctx context.Context, master *goredis.Client) error {
	if err := master.Wait(ctx, 0, time.Millisecond).Err(); isReply(err) {
		return waitFailure(err)
	}
	return nil
}

// evictions follows each master's count of evicted keys.
type evictions struct {
	mu     sync.Mutex
	byAddr map[string]evicted
}

type evicted struct {
	count int64
	rose  time.Time
}

// recent reports whether the count has risen lately. Keys are evicted in
// bursts, and an admin should still hear of it between two of them.
func (e *evictions) recent(addr, reported string) bool {
	const lately = 10 * time.Minute
	count, err := strconv.ParseInt(reported, 10, 64)
	if err != nil {
		return false
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	last, known := e.byAddr[addr]
	if known && count > last.count {
		last.rose = time.Now()
	}
	e.byAddr[addr] = evicted{count, last.rose}
	return time.Since(last.rose) < lately
}

// roleSource fails as a read-only replica does, on any replica.
const roleSource = `if string.find(redis.call('INFO', 'replication'), 'role:slave', 1, true) then
  return redis.error_reply('READONLY this server is a replica')
end
return 0`

// roleProbe returns a command that changes nothing, and that a replica answers
// with READONLY. It leads each pipeline, since any connection may be one to a
// demoted master, and go-redis closes a connection whose first reply is that.
// It is nil in a cluster, whose replicas redirect by themselves.
func (s *Store) roleProbe(ctx context.Context) *goredis.Cmd {
	switch {
	case s.settings.mode == modeCluster || s.settings.mode == modeEmbedded:
		return nil
	case s.writableReplica.Load():
		return goredis.NewCmd(ctx, "eval", roleSource, 0)
	}
	return goredis.NewCmd(ctx, "persist", s.keys.log) // The log never has a lifetime.
}
