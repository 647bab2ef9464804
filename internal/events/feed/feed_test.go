package feed_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/feed"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

type node struct {
	*feed.Feed
	t     *testing.T
	db    *store.DB
	log   *watchedLog
	clock *testenv.Clock
}

// A watchedLog counts reads, and holds them back while its gate is locked.
type watchedLog struct {
	store.Log
	reads atomic.Int32
	gate  sync.RWMutex
}

func (l *watchedLog) Entries(ctx context.Context, after uint64, limit int) ([]store.Entry, store.Head, error) {
	l.reads.Add(1)
	l.gate.RLock()
	defer l.gate.RUnlock()
	return l.Log.Entries(ctx, after, limit)
}

func open(t *testing.T, url string) *node {
	t.Helper()
	backend := redistest.Open(t, url)
	n := &node{t: t, db: store.New(backend), log: &watchedLog{Log: backend}, clock: testenv.NewClock()}
	var err error
	if n.Feed, err = feed.Open(t.Context(), n.db, n.log, n.clock.Now); err != nil {
		t.Fatal(err)
	}
	return n
}

func (n *node) sync() store.Head {
	n.t.Helper()
	var head store.Head
	testenv.Eventually(n.t, func() (err error) {
		head, err = n.db.Sync(n.t.Context())
		return err
	})
	return head
}

func (n *node) mint(user string) *tokens.Token {
	n.t.Helper()
	return &tokens.Token{User: user, Seq: n.sync().Last, IssuedAt: n.clock.Now()}
}

func (n *node) revoke(users ...string) []revocation.Event {
	n.t.Helper()
	var events []revocation.Event
	for _, user := range users {
		events = append(events, revocation.Event{Selectors: revocation.Selectors{UserID: user}})
	}
	events, err := n.Revoke(n.t.Context(), events...)
	if err != nil {
		n.t.Fatal(err)
	}
	return events
}

func (n *node) expect(token *tokens.Token, revoked bool) {
	n.t.Helper()
	n.sync()
	if _, got := n.Match(token); got != revoked {
		n.t.Errorf("the token of %s: revoked = %v, want %v", token.User, got, revoked)
	}
}

func users(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = fmt.Sprint("user", i)
	}
	return names
}

func TestLoginInTheSameInstantAsARevocationSurvivesIt(t *testing.T) {
	n := open(t, redistest.URL(t))
	before := n.mint("diana")
	event := n.revoke("diana")[0]
	if id, revoked := n.Match(before); !revoked || id != event.ID {
		t.Errorf("Match = %d, %v right after event %d", id, revoked, event.ID)
	}
	n.expect(n.mint("diana"), false)
}

func TestRefusedBatchRecordsNothing(t *testing.T) {
	n := open(t, redistest.URL(t))
	token := n.mint("diana")
	_, err := n.Revoke(t.Context(), revocation.Event{Selectors: revocation.Selectors{UserID: "diana"}}, revocation.Event{})
	if err == nil || !strings.Contains(err.Error(), "at least one selector") {
		t.Errorf("got %v", err)
	}
	n.expect(token, false)
}

func TestBackdatedEventSparesLaterTokens(t *testing.T) {
	n := open(t, redistest.URL(t))
	early := n.mint("diana")
	n.clock.Advance(time.Second)
	late := n.mint("diana")
	n.clock.Advance(time.Minute)
	event := revocation.Event{IssuedBefore: early.IssuedAt.Add(time.Millisecond), Selectors: revocation.Selectors{UserID: "diana"}}
	recorded, err := n.Revoke(t.Context(), event)
	if err != nil {
		t.Fatal(err)
	}
	n.expect(early, true)
	n.expect(late, false)
	if read, _, err := n.Events(t.Context(), 0, 10); err != nil || read[0] != recorded[0] {
		t.Errorf("recorded %v, read back %v (%v)", recorded, read, err)
	}
}

func TestOtherNodesFollowRevocationsAndPurges(t *testing.T) {
	url := redistest.Start(t).URL()
	a, b, idle := open(t, url), open(t, url), open(t, url)
	first, last := a.mint("user0"), a.mint("user2499")
	events := a.revoke(users(2500)...)
	b.expect(first, true)
	b.expect(last, true)
	if err := a.Purge(t.Context(), events[1999].ID); err != nil {
		t.Fatal(err)
	}
	for _, n := range []*node{a, b, idle, open(t, url)} {
		n.expect(last, true)
		if n.Len() != 500 {
			t.Errorf("a node holds %d events after the purge, want 500", n.Len())
		}
	}
}

func TestCurrentNodeNeverReadsTheLog(t *testing.T) {
	n := open(t, redistest.URL(t))
	n.revoke("diana")
	reads := n.log.reads.Load()
	n.sync()
	if extra := n.log.reads.Load() - reads; extra != 0 {
		t.Errorf("%d reads of the log", extra)
	}
}

func TestConcurrentReadsShareOneCatchUp(t *testing.T) {
	url := redistest.Start(t).URL()
	a, b := open(t, url), open(t, url)
	token := a.mint("diana")
	a.revoke("diana")
	b.log.reads.Store(0)
	b.log.gate.Lock()
	for range 32 {
		// Each reader gives up on the held-back catch-up, which goes on without it.
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		if _, err := b.db.Sync(ctx); !errors.Is(err, store.ErrUnavailable) {
			t.Errorf("a read returned %v while its node was behind", err)
		}
		cancel()
	}
	b.log.gate.Unlock()
	b.expect(token, true)
	if reads := b.log.reads.Load(); reads > 2 {
		t.Errorf("%d reads of the log for 33 requests", reads)
	}
}

func TestLossOfTheLogVoidsOlderTokens(t *testing.T) {
	server := redistest.Start(t)
	n := open(t, server.URL())
	revoked, untouched := n.mint("diana"), n.mint("erik")
	n.revoke("diana")
	server.Do("FLUSHALL")
	n.expect(revoked, true)
	n.expect(untouched, true)
	n.expect(n.mint("diana"), false)
}

func TestEventsLostInARollbackAreAppendedOnce(t *testing.T) {
	for _, busy := range []bool{false, true} {
		t.Run(fmt.Sprint("newer events: ", busy), func(t *testing.T) {
			server := redistest.Start(t)
			a, b := open(t, server.URL()), open(t, server.URL())
			diana, erik := a.mint("diana"), a.mint("erik")
			a.revoke("diana")
			again := a.mint("diana")
			server.Do("SAVE")
			a.revoke("diana")
			b.sync()
			server.Restart()

			fresh, want := open(t, server.URL()), 2
			fresh.expect(again, false) // It never knew the lost event.
			if busy {
				want += len(fresh.revoke("frida"))
			}
			for _, n := range []*node{a, b, fresh} {
				n.expect(diana, true)
				n.expect(again, true)
				n.expect(erik, false)
				if n.Len() != want {
					t.Errorf("a node holds %d events, want %d", n.Len(), want)
				}
			}
		})
	}
}

func TestWaitEndsAtAnotherNodesEvent(t *testing.T) {
	url := redistest.Start(t).URL()
	a, b := open(t, url), open(t, url)
	ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
	defer cancel()
	if err := b.Wait(ctx, 0); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("waiting on an empty log: %v", err)
	}
	var waiters sync.WaitGroup
	for range 20 {
		waiters.Go(func() {
			if err := b.Wait(t.Context(), 0); err != nil || b.Len() != 1 {
				t.Errorf("Wait = %v with %d events", err, b.Len())
			}
		})
	}
	a.revoke("diana")
	waiters.Wait()
}

// rolledBack returns whether the node reports a rollback, and whether it voided all tokens.
func (n *node) rolledBack() (reported, voided bool) {
	n.t.Helper()
	n.sync()
	r, err := n.TakeRollback(n.t.Context())
	if err != nil {
		n.t.Fatal(err)
	}
	return r != nil, r != nil && r.Voided
}

func TestRollbackPastAPurgeVoidsEveryTokenOnce(t *testing.T) {
	for _, busy := range []bool{false, true} {
		t.Run(fmt.Sprint("newer events: ", busy), func(t *testing.T) {
			server := redistest.Start(t)
			a, b := open(t, server.URL()), open(t, server.URL())
			diana := a.mint("diana")
			server.Do("SAVE")
			if err := a.Purge(t.Context(), a.revoke("diana")[0].ID); err != nil {
				t.Fatal(err)
			}
			b.sync()
			server.Restart()
			fresh := open(t, server.URL())
			if busy {
				fresh.revoke("frida")
			}

			if _, voided := a.rolledBack(); !voided {
				t.Error("the node does not report that it voided the tokens")
			}
			later := a.mint("diana")
			for _, n := range []*node{a, b, fresh} {
				n.expect(diana, true)
				n.expect(later, false)
			}
		})
	}
}

func TestRollbackOfAPurgeBringsItsEventsBack(t *testing.T) {
	server := redistest.Start(t)
	n := open(t, server.URL())
	diana, erik := n.mint("diana"), n.mint("erik")
	event := n.revoke("diana")[0]
	server.Do("SAVE")
	if err := n.Purge(t.Context(), event.ID); err != nil {
		t.Fatal(err)
	}
	server.Restart()
	n.expect(diana, true)
	n.expect(erik, false)
}

func TestRollbackPastAVoidVoidsAgain(t *testing.T) {
	server := redistest.Start(t)
	n := open(t, server.URL())
	diana := n.mint("diana")
	server.Do("SAVE")
	if err := n.log.Void(t.Context(), diana.Seq); err != nil {
		t.Fatal(err)
	}
	n.expect(diana, true)
	server.Restart()
	n.expect(diana, true)
}

func TestTokenFromALostEventTellsANewNodeOfTheRollback(t *testing.T) {
	server := redistest.Start(t)
	gone := open(t, server.URL())
	diana := gone.mint("diana")
	server.Do("SAVE")
	gone.revoke("diana")
	erik := gone.mint("erik")
	server.Restart()

	n := open(t, server.URL())
	n.Match(erik)
	if reported, _ := n.rolledBack(); reported {
		t.Error("other nodes had no time to repair the log")
	}
	n.clock.Advance(2 * time.Second)
	if _, voided := n.rolledBack(); !voided {
		t.Error("the node does not report that it voided the tokens")
	}
	n.expect(diana, true)
	n.expect(erik, true)
}

func TestTokenThatIsOnlyAheadOfTheNodeVoidsNothing(t *testing.T) {
	url := redistest.Start(t).URL()
	a, b := open(t, url), open(t, url)
	a.revoke("diana")
	erik := a.mint("erik")
	b.Match(erik)
	b.clock.Advance(time.Minute)
	if reported, _ := b.rolledBack(); reported {
		t.Error("a rollback is reported")
	}
	b.expect(erik, false)
}
