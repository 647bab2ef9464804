package metrics

import (
	"context"
	"errors"
	"time"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
)

// Backend returns a backend that times its reads, commits and appends.
func (m *Metrics) Backend(backend core.Backend) core.Backend { return timedBackend{backend, m} }

type timedBackend struct {
	core.Backend
	metrics *Metrics
}

func (b timedBackend) Read(ctx context.Context, q store.Query) (store.Result, error) {
	start := time.Now()
	res, err := b.Backend.Read(ctx, q)
	return res, b.observe("read", start, err)
}

func (b timedBackend) Commit(ctx context.Context, c store.Change) error {
	start := time.Now()
	return b.observe("commit", start, b.Backend.Commit(ctx, c))
}

func (b timedBackend) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	start := time.Now()
	ids, err := b.Backend.Append(ctx, entries)
	return ids, b.observe("append", start, err)
}

func (b timedBackend) observe(call string, start time.Time, err error) error {
	outcome := "ok"
	if errors.Is(err, store.ErrConflict) {
		outcome = "conflict"
	} else if err != nil {
		outcome = "error"
	}
	b.metrics.store.WithLabelValues(call, outcome).Observe(time.Since(start).Seconds())
	return err
}
