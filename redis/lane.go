package redis

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// maxInFlight is how many pipelines of a lane may await replies. More would
// make each smaller; with one, a slow reply would hold up everybody.
const maxInFlight = 2

// A lane gathers concurrent commands for one server into shared pipelines.
// Durable writes have a lane of their own, so that a slow replica delays no
// one else.
type lane struct {
	laneID
	store *Store

	// ready hands an idle sender the news that a batch is open.
	ready chan struct{}

	mu      sync.Mutex
	open    *batch // not sent yet
	senders int
}

type laneID struct {
	server  *goredis.Client
	durable bool
}

// A batch is one pipeline. Nothing joins it once it is taken for sending, so
// its head is read after each of its callers began.
type batch struct {
	cmds     []goredis.Cmder
	head     *goredis.Cmd
	weight   weight // of its weightiest write
	deadline time.Time
	done     chan struct{}

	parsed  store.Head
	headErr error
	err     error // fails the commands that did not fail by themselves
}

func (s *Store) lane(ctx context.Context, key string, durable bool) (*lane, error) {
	server, err := s.servers.master(ctx, key)
	if err != nil {
		return nil, err
	}
	id := laneID{server, durable}
	l, ok := s.lanes.Load(id)
	if !ok {
		l, _ = s.lanes.LoadOrStore(id, &lane{laneID: id, store: s, ready: make(chan struct{})})
	}
	return l.(*lane), nil
}

// join adds a command, a read of the head, or both to the next pipeline.
func (l *lane) join(cmd *goredis.Cmd, head bool, w weight) *batch {
	l.mu.Lock()
	defer l.mu.Unlock()
	b := l.open
	if b == nil {
		b = &batch{deadline: time.Now().Add(l.store.settings.timeout), done: make(chan struct{})}
		l.open = b
		l.wake()
	}
	b.weight = max(b.weight, w)
	if cmd != nil {
		b.cmds = append(b.cmds, cmd)
	}
	if head && b.head == nil {
		b.head = goredis.NewCmd(context.Background(), "hmget", l.store.keys.log, "floor", "tail", "last", "catalog")
	}
	return b
}

// wake finds a sender for the open batch. If all are busy, the first to finish takes it.
func (l *lane) wake() {
	if l.senders == maxInFlight {
		return
	}
	l.senders++
	select {
	case l.ready <- struct{}{}:
	default:
		go l.serve()
	}
}

// serve lingers between bursts, since a new goroutine would grow its stack each time.
func (l *lane) serve() {
	const linger = time.Second
	for {
		l.drain()
		select {
		case <-l.ready:
		case <-time.After(linger):
			return
		}
	}
}

func (l *lane) drain() {
	for {
		runtime.Gosched() // Lets requests that are ready to run join first.
		l.mu.Lock()
		b := l.open
		l.open = nil
		if b == nil {
			l.senders--
			l.mu.Unlock()
			return
		}
		l.mu.Unlock()
		l.send(b)
		close(b.done)
	}
}

func (l *lane) send(b *batch) {
	ctx, cancel := context.WithDeadline(context.Background(), b.deadline)
	defer cancel()
	var mark *raise
	if b.weight != ordinary {
		mark = l.store.newRaise(ctx, l.server)
	}
	if mark != nil {
		b.cmds = append(b.cmds, mark.Cmd)
	}
	if l.durable {
		b.err = l.store.sendDurably(ctx, l.server, b.cmds)
	} else {
		b.err = l.sendPlainly(ctx, b)
	}
	if mark == nil {
		return
	}
	l.store.marks.raised(mark, b.weight == final && b.err == nil, l.store.newest.Load())
	if b.weight == final && b.err == nil && l.store.marks.owed.Load() != 0 {
		b.err = store.ErrRolledBack // What it spent may have been spent before.
	}
}

func (l *lane) sendPlainly(ctx context.Context, b *batch) error {
	pipe, role := l.server.Pipeline(), l.store.roleProbe(ctx)
	if role != nil {
		_ = pipe.Process(ctx, role)
	}
	if b.head != nil {
		// The head comes before the records, so that none is older than it.
		_ = pipe.Process(ctx, b.head)
	}
	err := exec(ctx, pipe, b.cmds...)
	if errors.Is(err, goredis.ErrClosed) {
		l.store.lanes.Delete(l.laneID) // The server has left the cluster.
	}
	if role != nil && goredis.IsReadOnlyError(role.Err()) {
		return role.Err()
	}
	if b.head == nil {
		return err
	}
	if b.headErr = b.head.Err(); b.headErr == nil {
		b.parsed = l.store.parseHead(b.head.Val())
	}
	return err
}

// exec sends a pipeline. Error replies stay with their commands.
func exec(ctx context.Context, pipe goredis.Pipeliner, cmds ...goredis.Cmder) error {
	_ = pipe.BatchProcess(ctx, cmds...) // Only queues.
	if _, err := pipe.Exec(ctx); err != nil && !isReply(err) {
		return err
	}
	return nil
}

func (b *batch) wait(ctx context.Context) error {
	select {
	case <-b.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (b *batch) result(ctx context.Context, cmd *goredis.Cmd) (any, error) {
	if err := b.wait(ctx); err != nil {
		return nil, err
	}
	if cmd == nil {
		return nil, b.err
	}
	if err := cmd.Err(); err != nil {
		return nil, err
	}
	return cmd.Val(), b.err
}

func (b *batch) readHead(ctx context.Context) (store.Head, error) {
	if _, err := b.result(ctx, nil); err != nil {
		return store.Head{}, err
	}
	return b.parsed, b.headErr
}
