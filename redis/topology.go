package redis

import (
	"context"
	"sync"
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
	// replicas returns how many there are, given what the master says.
	replicas(ctx context.Context, master replication) (int, error)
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

func (single) refresh(context.Context)                                {}
func (single) replicas(_ context.Context, r replication) (int, error) { return r.replicas, nil }
func (t single) Close() error                                         { return t.client.Close() }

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

func (t cluster) refresh(ctx context.Context)                          { t.client.ReloadState(ctx) }
func (cluster) replicas(_ context.Context, r replication) (int, error) { return r.replicas, nil }
func (t cluster) Close() error                                         { return t.client.Close() }
