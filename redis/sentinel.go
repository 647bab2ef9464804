package redis

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"

	goredis "github.com/redis/go-redis/v9"
)

// recountAfter is how long Sentinel's count of replicas is trusted while the
// master has at least as many.
const recountAfter = 10 * time.Second

// sentinel is a single server whose client follows failovers.
type sentinel struct {
	single
	name      string
	sentinels []*goredis.SentinelClient

	mu        sync.Mutex
	preferred int // moves on when one fails to answer
	count     int
	countedAt time.Time
}

func newSentinel(opts *goredis.UniversalOptions) *sentinel {
	t := &sentinel{single: single{goredis.NewFailoverClient(opts.Failover())}, name: opts.MasterName}
	for _, addr := range opts.Addrs {
		o := opts.Simple()
		o.Addr, o.DB, o.Username, o.Password = addr, 0, opts.SentinelUsername, opts.SentinelPassword
		t.sentinels = append(t.sentinels, goredis.NewSentinelClient(o))
	}
	return t
}

// replicas takes Sentinel's count too. A replica that is being promoted has left
// its master, which for a moment longer takes writes that will all be lost.
// While no Sentinel answers, the last count stands.
func (t *sentinel) replicas(ctx context.Context, online int) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if online >= t.count && time.Since(t.countedAt) < recountAfter {
		t.count = online
		return online, nil
	}
	count, err := t.countReplicas(ctx)
	if err == nil {
		t.count = count
	} else if t.countedAt.IsZero() {
		return 0, fmt.Errorf("no Sentinel lists the replicas: %w", err)
	}
	t.countedAt = time.Now()
	return max(online, t.count), nil
}

func (t *sentinel) countReplicas(ctx context.Context) (n int, err error) {
	deadline, _ := ctx.Deadline()
	ctx, cancel := context.WithTimeout(ctx, time.Until(deadline)/2) // The rest is for WAIT.
	defer cancel()
	var replicas []map[string]string
	for range t.sentinels {
		if replicas, err = t.sentinels[t.preferred].Replicas(ctx, t.name).Result(); err == nil {
			break
		}
		if t.preferred = (t.preferred + 1) % len(t.sentinels); ctx.Err() != nil {
			break
		}
	}
	for _, r := range replicas {
		if !strings.Contains(r["flags"], "s_down") && !strings.Contains(r["flags"], "disconnected") {
			n++
		}
	}
	return n, err
}

func (t *sentinel) Close() error {
	err := t.single.Close()
	for _, s := range t.sentinels {
		err = errors.Join(err, s.Close())
	}
	return err
}
