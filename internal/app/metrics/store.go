package metrics

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/health"
)

// Health adds what the monitor has found. Every cause has a series from the start.
func (m *Metrics) Health(monitor *health.Monitor) {
	flag := func(name, help string, labels prometheus.Labels, isSet func() bool) {
		promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, func() float64 {
			if isSet() {
				return 1
			}
			return 0
		})
	}
	for _, fault := range store.Faults() {
		flag("tenure_store_fault", "1 while Redis is unwell for this cause, else 0.", prometheus.Labels{"cause": fault.Name},
			func() bool { return slices.Contains(monitor.Faults(), fault) })
	}
	flag("tenure_store_rolled_back", "1 from a rollback of Redis until an admin dismisses it, else 0.", nil,
		func() bool { return monitor.Rollback() != nil })
}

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
