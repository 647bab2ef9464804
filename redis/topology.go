package redis

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"
	"github.com/redis/go-redis/v9/maintnotifications"
)

// A topology knows which server holds a key.
type topology interface {
	master(ctx context.Context, key string) (*goredis.Client, error)
	masters(ctx context.Context) ([]*goredis.Client, error)
	// refresh is called after a failure that a change of masters may explain.
	refresh(ctx context.Context)
	// expectedReplicas counts replicas that the master itself may not know of.
	expectedReplicas(ctx context.Context) (int, error)
	Close() error
}

func (set settings) connect() topology {
	opts := &goredis.UniversalOptions{
		Addrs:            set.addrs,
		DB:               set.db,
		Username:         set.username,
		Password:         set.password,
		MasterName:       set.master,
		SentinelUsername: set.sentinelUsername,
		SentinelPassword: set.sentinelPassword,
		TLSConfig:        set.tls,

		DialTimeout:           set.timeout / 2,
		ReadTimeout:           set.timeout,
		ContextTimeoutEnabled: true,
		// Store.do retries, because it must know when a command may have run twice.
		MaxRetries:    -1,
		DialerRetries: 1,

		Protocol:                 2,
		DisableIdentity:          true,
		PipelinePoolSize:         -1,
		MaintNotificationsConfig: &maintnotifications.Config{Mode: maintnotifications.ModeDisabled},
	}
	switch set.mode {
	case modeEmbedded:
		return newEmbedded(opts.Simple())
	case modeSentinel:
		return newSentinel(opts)
	case modeCluster:
		clustered := opts.Cluster()
		clustered.ClusterStateReloadInterval = 10 * time.Second
		return cluster{goredis.NewClusterClient(clustered)}
	default:
		return single{goredis.NewClient(opts.Simple())}
	}
}

type single struct{ client *goredis.Client }

func (t single) master(context.Context, string) (*goredis.Client, error) { return t.client, nil }

func (t single) masters(context.Context) ([]*goredis.Client, error) {
	return []*goredis.Client{t.client}, nil
}

func (single) refresh(context.Context)                       {}
func (single) expectedReplicas(context.Context) (int, error) { return 0, nil }
func (t single) Close() error                                { return t.client.Close() }

// sentinel is a single server whose client follows failovers.
type sentinel struct {
	single
	name      string
	sentinels []*goredis.SentinelClient
	preferred atomic.Uint32 // moves on when one fails to answer
}

func newSentinel(opts *goredis.UniversalOptions) *sentinel {
	t := &sentinel{single: single{goredis.NewFailoverClient(opts.Failover())}, name: opts.MasterName}
	for _, addr := range opts.Addrs {
		o := opts.Simple()
		o.Addr, o.DB, o.Username, o.Password = addr, 0, opts.SentinelUsername, opts.SentinelPassword
		o.ReadTimeout /= 3
		t.sentinels = append(t.sentinels, goredis.NewSentinelClient(o))
	}
	return t
}

// expectedReplicas asks a Sentinel. A replica that is being promoted has left
// its master, which takes writes for a moment longer that will all be lost.
func (t *sentinel) expectedReplicas(ctx context.Context) (n int, err error) {
	for range t.sentinels {
		at := t.preferred.Load()
		var replicas []map[string]string
		if replicas, err = t.sentinels[at].Replicas(ctx, t.name).Result(); err != nil {
			t.preferred.CompareAndSwap(at, (at+1)%uint32(len(t.sentinels))) //nolint:gosec // A handful.
			continue
		}
		for _, r := range replicas {
			if !strings.Contains(r["flags"], "s_down") && !strings.Contains(r["flags"], "disconnected") {
				n++
			}
		}
		return n, nil
	}
	return 0, fmt.Errorf("no Sentinel lists the replicas: %w", err)
}

func (t *sentinel) Close() error {
	err := t.single.Close()
	for _, s := range t.sentinels {
		err = errors.Join(err, s.Close())
	}
	return err
}

type cluster struct{ client *goredis.ClusterClient }

func (t cluster) master(ctx context.Context, key string) (*goredis.Client, error) {
	return t.client.MasterForKey(ctx, key)
}

func (t cluster) masters(ctx context.Context) (all []*goredis.Client, err error) {
	var mu sync.Mutex
	err = t.client.ForEachMaster(ctx, func(_ context.Context, master *goredis.Client) error {
		mu.Lock()
		defer mu.Unlock()
		all = append(all, master)
		return nil
	})
	return all, err
}

func (t cluster) refresh(ctx context.Context)                 { t.client.ReloadState(ctx) }
func (cluster) expectedReplicas(context.Context) (int, error) { return 0, nil }
func (t cluster) Close() error                                { return t.client.Close() }
