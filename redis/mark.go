package redis

import (
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A server that returns to an old snapshot says nothing about it. So each process
// keeps a mark on each master: a counter that it raises in the same pipeline as
// any write that matters. Nobody else writes to that counter, so if it is ever
// lower than it was, those writes are lost, however much has been written since.

const (
	markTTL = 7 * 24 * time.Hour
	// maxSteps bounds what a mark remembers of when it was raised.
	maxSteps = 1 << 14
)

// raiseSource starts with a write that needs no memory: see commit.lua.
const raiseSource = `redis.call('PERSIST', KEYS[1])
local count = redis.call('INCR', KEYS[1])
redis.call('EXPIRE', KEYS[1], ARGV[1])
return count`

// A weight says what the loss of a write would mean.
type weight int

const (
	ordinary weight = iota // it goes unnoticed
	noted                  // it is reported
	final                  // it voids every token
)

type mark struct {
	tag, key string
	count    int64 // the highest that the server has acknowledged
	steps    []step

	finalCount int64  // the count after the last final write
	finalID    uint64 // the newest id of the log at that time
}

type step struct {
	count int64
	sent  time.Time
}

// marks are the marks of one Store.
type marks struct {
	mu    sync.Mutex
	byTag map[string]*mark
	loss  *store.Loss // not reported yet

	// owed is not zero while the tokens up to that id have yet to be voided.
	owed atomic.Uint64
}

// A raise is the command that raises a mark, and what was known before it was sent.
type raise struct {
	*goredis.Cmd
	mark   *mark
	before int64
	sent   time.Time
}

// tagOn returns a hash tag that the server holds. It is the same each time,
// unless slots move, and so it follows a failover.
func (s *Store) tagOn(ctx context.Context, server *goredis.Client) (string, bool) {
	const tries = 2000
	for i := range tries {
		tag := strconv.Itoa(i)
		if owner, err := s.servers.master(ctx, "{"+tag+"}"); err != nil || owner == server {
			return tag, err == nil
		}
	}
	return "", false
}

// newRaise returns nil if the server cannot have a mark.
func (s *Store) newRaise(ctx context.Context, server *goredis.Client) *raise {
	tag, ok := s.tagOn(ctx, server)
	if !ok || s.settings.mode == modeEmbedded {
		return nil
	}
	s.marks.mu.Lock()
	defer s.marks.mu.Unlock()
	m := s.marks.byTag[tag]
	if m == nil || m.expiring() {
		m = &mark{tag: tag, key: s.keys.mark(tag, rand.Text()[:16])}
		s.marks.byTag[tag] = m
	}
	cmd := goredis.NewCmd(ctx, "eval", raiseSource, 1, m.key, int(markTTL.Seconds()))
	return &raise{Cmd: cmd, mark: m, before: m.count, sent: time.Now()}
}

// expiring reports whether the key may soon be gone for no worse reason than its
// age. It uses the wall clock, which goes on while a machine sleeps.
func (m *mark) expiring() bool {
	return len(m.steps) > 0 && time.Since(m.steps[len(m.steps)-1].sent.Round(0)) > markTTL-24*time.Hour
}

// raised takes the server's answer. A write counts as final only if it was acknowledged.
func (ms *marks) raised(r *raise, acknowledgedFinal bool, newest uint64) {
	count, err := r.Int64()
	if err != nil {
		return
	}
	ms.mu.Lock()
	defer ms.mu.Unlock()
	m := r.mark
	if count <= r.before {
		ms.fell(m, count-1)
		return
	}
	if acknowledgedFinal {
		m.finalCount, m.finalID = max(m.finalCount, count), max(m.finalID, newest)
	}
	if count > m.count {
		m.count = count
		m.steps = append(thinned(m.steps), step{count, r.sent})
	}
}

// thinned makes room by dropping every other step, so older times grow coarser.
func thinned(steps []step) []step {
	if len(steps) < maxSteps {
		return steps
	}
	for i := range maxSteps / 2 {
		steps[i] = steps[2*i]
	}
	return steps[:maxSteps/2]
}

// fell notes that a mark went back to a count. A new mark takes its place.
func (ms *marks) fell(m *mark, count int64) {
	if ms.byTag[m.tag] != m {
		return
	}
	delete(ms.byTag, m.tag)
	since := m.steps[0].sent
	for _, step := range m.steps {
		if step.count <= count+1 {
			since = step.sent
		}
	}
	if ms.loss == nil {
		ms.loss = &store.Loss{Since: since}
	} else if since.Before(ms.loss.Since) {
		ms.loss.Since = since
	}
	if count < m.finalCount {
		ms.loss.Voided = true
		ms.owed.Store(max(ms.owed.Load(), m.finalID))
	}
}

// checkMarks reads every mark, to find a loss that no later write has shown.
func (s *Store) checkMarks(ctx context.Context) error {
	ms := &s.marks
	ms.mu.Lock()
	maps.DeleteFunc(ms.byTag, func(_ string, m *mark) bool { return m.expiring() })
	all := slices.Collect(maps.Values(ms.byTag))
	ms.mu.Unlock()

	var failure error
	for _, m := range all {
		ms.mu.Lock()
		before := m.count
		ms.mu.Unlock()
		a, err := s.do(ctx, call{key: m.key, args: []any{"mget", m.key}})
		values := parseStrings(a.value)
		if err != nil || len(values) != 1 {
			failure = err
			continue
		}
		if count, _ := strconv.ParseInt(values[0], 10, 64); count < before { // A missing key reads as zero.
			ms.mu.Lock()
			ms.fell(m, count)
			ms.mu.Unlock()
		}
	}
	return failure
}

// voidIfOwed voids every token if a final write is known to be lost.
func (s *Store) voidIfOwed(ctx context.Context) error {
	id := s.marks.owed.Load()
	if id == 0 {
		return nil
	}
	err := s.Void(ctx, id)
	if err == nil {
		s.marks.owed.CompareAndSwap(id, 0)
	}
	return err
}

// takeLoss returns a loss once, when the tokens that it voids are void.
func (ms *marks) takeLoss() (loss *store.Loss) {
	ms.mu.Lock()
	defer ms.mu.Unlock()
	if ms.owed.Load() == 0 {
		loss, ms.loss = ms.loss, nil
	}
	return loss
}
