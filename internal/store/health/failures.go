package health

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// quietFor is the least time between two lines about one fault.
const quietFor = 30 * time.Second

// A Backend is all that a node needs from its store.
type Backend interface {
	store.Backend
	store.Log
	store.Examiner
}

// LogFailures returns a backend that logs why calls fail, and what examinations
// find. An outage fails every request, so each cause is logged at a bounded rate.
func LogFailures(backend Backend, now func() time.Time, log *slog.Logger) Backend {
	return &logged{backend: backend, now: now, log: log, lines: map[*store.FaultError]line{}}
}

type logged struct {
	backend Backend
	now     func() time.Time
	log     *slog.Logger

	mu     sync.Mutex
	lines  map[*store.FaultError]line
	unwell bool // the last line says so
}

type line struct {
	written time.Time
	skipped int // failures since then
}

func (l *logged) Read(ctx context.Context, q store.Query) (store.Result, error) {
	res, err := l.backend.Read(ctx, q)
	return res, l.note(ctx, err)
}

func (l *logged) Commit(ctx context.Context, c store.Change) error {
	return l.note(ctx, l.backend.Commit(ctx, c))
}

func (l *logged) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	ids, err := l.backend.Append(ctx, entries)
	return ids, l.note(ctx, err)
}

func (l *logged) Entries(ctx context.Context, after uint64, limit int) ([]store.Entry, store.Head, error) {
	entries, head, err := l.backend.Entries(ctx, after, limit)
	return entries, head, l.note(ctx, err)
}

func (l *logged) Purge(ctx context.Context, through uint64) error {
	return l.note(ctx, l.backend.Purge(ctx, through))
}

func (l *logged) Void(ctx context.Context, id uint64) error {
	return l.note(ctx, l.backend.Void(ctx, id))
}

func (l *logged) Examine(ctx context.Context) store.Health {
	h := l.backend.Examine(ctx)
	for _, problem := range h.Problems {
		l.write(ctx, problem)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.unwell && len(h.Problems) == 0 {
		l.unwell = false
		l.log.InfoContext(ctx, "the store is well again")
	}
	return h
}

func (l *logged) note(ctx context.Context, err error) error {
	if errors.Is(err, store.ErrUnavailable) {
		l.write(ctx, err)
	}
	return err
}

func (l *logged) write(ctx context.Context, err error) {
	if errors.Is(ctx.Err(), context.Canceled) {
		return // The caller has left, which is no fault of the store.
	}
	fault, now := store.FaultOf(err), l.now()
	l.mu.Lock()
	defer l.mu.Unlock()
	last, known := l.lines[fault]
	if known && now.Sub(last.written) < quietFor {
		l.lines[fault] = line{last.written, last.skipped + 1}
		return
	}
	l.lines[fault], l.unwell = line{written: now}, true
	l.log.ErrorContext(ctx, "the store is unwell", "cause", fault.Name, "error", err, "not_logged", last.skipped)
}
