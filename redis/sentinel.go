package redis

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
)

// recountAfter is how long a count of replicas is trusted while the same master
// has at least as many.
const recountAfter = 10 * time.Second

// sentinel is a single server whose client follows failovers.
type sentinel struct {
	single
	name      string
	sentinels []*goredis.SentinelClient
	server    goredis.Options // for any server that holds data

	mu        sync.Mutex
	preferred int // moves on when one fails to answer
	counted   replication
	countedAt time.Time
}

func newSentinel(opts *goredis.UniversalOptions) *sentinel {
	t := &sentinel{single: single{goredis.NewFailoverClient(opts.Failover())}, name: opts.MasterName, server: *opts.Simple()}
	for _, addr := range opts.Addrs {
		o := opts.Simple()
		o.Addr, o.DB, o.Username, o.Password = addr, 0, opts.SentinelUsername, opts.SentinelPassword
		t.sentinels = append(t.sentinels, goredis.NewSentinelClient(o))
	}
	return t
}

// replicas counts those that Sentinel knows too. A replica that is being promoted
// has left its master, which for a moment longer takes writes that will all be
// lost. While no Sentinel answers, the last count stands.
func (t *sentinel) replicas(ctx context.Context, master replication) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if master.history == t.counted.history && master.replicas >= t.counted.replicas && time.Since(t.countedAt) < recountAfter {
		t.counted = master
		return master.replicas, nil
	}
	count, err := t.countHeirs(ctx, master.history)
	if err == nil {
		t.counted = replication{history: master.history, replicas: count}
	} else if t.countedAt.IsZero() {
		return 0, fmt.Errorf("no Sentinel lists the replicas: %w", err)
	}
	t.countedAt = time.Now()
	return max(master.replicas, t.counted.replicas), nil
}

// countHeirs returns how many servers may take over from the master with the
// given history, or have done so.
func (t *sentinel) countHeirs(ctx context.Context, history string) (int, error) {
	deadline, _ := ctx.Deadline()
	ctx, cancel := context.WithTimeout(ctx, time.Until(deadline)/2) // The rest is for WAIT.
	defer cancel()
	listed, err := t.listReplicas(ctx)
	var heirs atomic.Int32
	var wg sync.WaitGroup
	for _, r := range listed {
		wg.Go(func() {
			if !strings.Contains(r["flags"], "s_down") && t.isHeir(ctx, r, history) {
				heirs.Add(1)
			}
		})
	}
	wg.Wait()
	return int(heirs.Load()), err
}

func (t *sentinel) listReplicas(ctx context.Context) (listed []map[string]string, err error) {
	for range t.sentinels {
		if listed, err = t.sentinels[t.preferred].Replicas(ctx, t.name).Result(); err == nil {
			break
		}
		if t.preferred = (t.preferred + 1) % len(t.sentinels); ctx.Err() != nil {
			break
		}
	}
	return listed, err
}

// isHeir asks the server itself. Sentinel's word will not do: it calls a replica
// disconnected just as it promotes it, and lists the last master as a replica
// long before it is one.
func (t *sentinel) isHeir(ctx context.Context, listed map[string]string, history string) bool {
	deadline, _ := ctx.Deadline()
	opts := t.server
	opts.Addr, opts.DialTimeout = net.JoinHostPort(listed["ip"], listed["port"]), max(time.Until(deadline)/2, time.Millisecond)
	server := goredis.NewClient(&opts)
	defer server.Close()
	about, err := server.Info(ctx, "replication").Result()
	if err != nil {
		return !isUnreachable(err)
	}
	info := parseInfo(about)
	// A master that restarts has a new history. Then only Sentinel's memory of
	// whom a server followed tells its successor from its predecessor.
	wasReplica := listed["master-host"] != "?"
	return wasReplica || info["role"] != "master" || info["master_replid"] == history || info["master_replid2"] == history
}

func (t *sentinel) Close() error {
	err := t.single.Close()
	for _, s := range t.sentinels {
		err = errors.Join(err, s.Close())
	}
	return err
}
