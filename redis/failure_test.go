//go:build unix

package redis_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

func tryRead(ctx context.Context, s *redis.Store) error {
	_, err := s.Read(ctx, store.Query{Space: storetest.Space, Records: []string{"a"}, Head: true})
	return err
}

func tryCommit(ctx context.Context, s *redis.Store, durable bool) error {
	return s.Commit(ctx, store.Change{Space: storetest.Space, ID: storetest.NewID(), Puts: storetest.Put("a", "tried"), Deletes: []string{"b"}, Durable: durable})
}

func tryAppend(ctx context.Context, s *redis.Store) error {
	_, err := s.Append(ctx, [][]byte{{1}})
	return err
}

func wantAllUnavailable(ctx context.Context, t *testing.T, s *redis.Store) {
	t.Helper()
	_, _, entriesErr := s.Entries(ctx, 0, 1)
	for _, err := range []error{tryRead(ctx, s), tryCommit(ctx, s, false), tryAppend(ctx, s), entriesErr, s.Purge(ctx, 1)} {
		storetest.WantError(t, err, store.ErrUnavailable)
	}
}

func TestEveryFailureIsUnavailableAndPasses(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL()+"?timeout=400ms")
	recovers := func() {
		t.Helper()
		testenv.Eventually(t, func() error { return errors.Join(tryRead(t.Context(), s), tryAppend(t.Context(), s)) })
	}

	server.Kill()
	wantAllUnavailable(t.Context(), t, s)
	server.Restart()
	recovers()

	storetest.Must(t, server.Process.Signal(syscall.SIGSTOP))
	wantAllUnavailable(t.Context(), t, s)
	storetest.Must(t, server.Process.Signal(syscall.SIGCONT))
	recovers()

	server.Do("replicaof", "127.0.0.1", testenv.FreePort(t))
	storetest.WantError(t, tryCommit(t.Context(), s, false), store.ErrUnavailable)
	server.Do("replicaof", "no", "one")
	recovers()

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	wantAllUnavailable(cancelled, t, s)
}

func TestClosedStoreIsUnavailable(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		storetest.Must(t, s.Close())
		wantAllUnavailable(t.Context(), t, s)
	})
}

func TestCallerLeavesWithoutHarmingOthers(t *testing.T) {
	server := redistest.Start(t)
	proxy := redistest.NewProxy(t, server)
	s := redistest.Open(t, proxy.URL()+"?timeout=1h")
	storetest.Head(t, s)
	ctx, cancel := context.WithCancel(t.Context())
	release := make(chan struct{})
	proxy.DropReplies(func([]byte) bool { cancel(); <-release; return false })
	other := make(chan error)
	go func() { other <- tryRead(t.Context(), s) }()
	storetest.WantError(t, tryRead(ctx, s), context.Canceled)
	close(release)
	storetest.Must(t, <-other)
}

func TestFullRedisTakesNoPartOfAChange(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	storetest.Commit(t, s, store.Change{Puts: storetest.Put("b", "kept")})
	before := storetest.Head(t, s)
	server.Do("config", "set", "maxmemory", 1)
	storetest.WantError(t, tryCommit(t.Context(), s, false), store.ErrFull)
	storetest.Equal(t, "record", storetest.Get(t, s, "b").Data, "kept")
	storetest.Equal(t, "head", storetest.Head(t, s), before)

	storetest.Commit(t, s, store.Change{Deletes: []string{"b"}, Adds: []store.Member{{Index: "i", Value: "m"}}})
	storetest.Equal(t, "add after a delete", storetest.Page(t, s, store.Range{Index: "i", Count: true}).Total, 1)
}

func TestFlushedScriptsAreSentAgain(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	server.Do("script", "flush")
	exercise(t, s)
}

func TestRoundTrips(t *testing.T) {
	proxy := redistest.NewProxy(t, redistest.Start(t))
	s := redistest.Open(t, proxy.URL())
	storetest.Head(t, s)
	for name, call := range map[string]func(){
		"records and head": func() { storetest.Head(t, s) },
		"range":            func() { storetest.Page(t, s, store.Range{Index: "i", Limit: 5, Load: true}) },
		"commit":           func() { storetest.Must(t, tryCommit(t.Context(), s, false)) },
		"durable commit":   func() { storetest.Must(t, tryCommit(t.Context(), s, true)) },
		"append":           func() { storetest.Must(t, tryAppend(t.Context(), s)) },
	} {
		before := proxy.RoundTrips()
		call()
		call()
		storetest.Equal(t, name, proxy.RoundTrips()-before, 2)
	}

	const callers = 200
	before := proxy.RoundTrips()
	var wg sync.WaitGroup
	for range callers {
		wg.Go(func() {
			if err := tryRead(t.Context(), s); err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	if trips := proxy.RoundTrips() - before; trips >= callers {
		t.Errorf("%d concurrent reads shared nothing: %d round trips", callers, trips)
	}
}

func TestLostReplyAppliesNothingTwice(t *testing.T) {
	server := redistest.Start(t)
	proxy := redistest.NewProxy(t, server)
	s, direct := redistest.Open(t, proxy.URL()), redistest.Open(t, server.URL())

	proxy.DropNextReply("append")
	before := proxy.RoundTrips()
	appended := storetest.Append(t, s, 2)
	storetest.Equal(t, "round trips", proxy.RoundTrips()-before, 2)
	storetest.Equal(t, "entries", storetest.EntriesAfter(t, s, 0, 10), appended)

	proxy.DropNextReply("evalsha")
	version := storetest.Commit(t, s, store.Change{Expect: []store.Expectation{{Name: "a"}}, Puts: storetest.Put("a", "one")})
	storetest.Equal(t, "version", storetest.Get(t, direct, "a").Version, version)

	// Nothing is left to recognise this change by, so it must not pass for a conflict.
	proxy.DropNextReply("evalsha")
	err := s.Commit(t.Context(), store.Change{Space: storetest.Space, Expect: []store.Expectation{{Name: "a", Version: version}}, Deletes: []string{"a"}})
	storetest.WantError(t, err, store.ErrUnavailable)
	storetest.Equal(t, "deleted record", storetest.Get(t, direct, "a"), store.Record{})

	proxy.DropReplies(func(request []byte) bool { return bytes.Contains(request, []byte("append")) })
	storetest.WantError(t, tryAppend(t.Context(), s), store.ErrUnavailable)
	storetest.Equal(t, "entries after every reply was lost", len(storetest.EntriesAfter(t, s, 0, 10)), 3)
}

func TestDurableWritesWaitForEveryReplica(t *testing.T) {
	t.Parallel()
	master := redistest.Start(t)
	replicas := []*redistest.Server{master.StartReplica(), master.StartReplica()}
	s := redistest.Open(t, master.URL()+"?timeout=1m")
	for range 20 {
		id := storetest.Append(t, s, 1)[0].ID
		for _, replica := range replicas {
			storetest.Equal(t, "last id on the replica", replica.Do("hget", "t:log{catalog}", "last"), any(fmt.Sprint(id)))
		}
	}

	hasty := redistest.Open(t, master.URL()+"?timeout=600ms")
	storetest.Must(t, replicas[1].Process.Signal(syscall.SIGSTOP))
	storetest.WantError(t, tryAppend(t.Context(), hasty), store.ErrUnavailable)
	storetest.WantError(t, tryCommit(t.Context(), hasty, true), store.ErrUnavailable)
	_, err := hasty.Append(t.Context(), nil)
	storetest.WantError(t, err, store.ErrUnavailable)
	storetest.Must(t, tryCommit(t.Context(), s, false))

	replicas[1].Kill()
	testenv.Eventually(t, func() error { return tryAppend(t.Context(), hasty) })
	storetest.WantError(t, tryAppend(t.Context(), redistest.Open(t, master.URL()+"?timeout=600ms&min_replicas=2")), store.ErrUnavailable)
}

func TestMasterThatSentinelIsReplacingAcknowledgesNothing(t *testing.T) {
	t.Parallel()
	group := redistest.StartSentinel(t, redistest.Options{Replicas: 1})
	old, heir := group.Servers[0], group.Servers[1]
	s := redistest.Open(t, group.URL()+"?timeout=1s")
	testenv.Eventually(t, func() error { return tryAppend(t.Context(), s) })
	heir.Do("replicaof", "no", "one")
	testenv.Eventually(t, func() error {
		if n := old.Info("connected_slaves"); n != "0" {
			return fmt.Errorf("the master has %s replicas", n)
		}
		return nil
	})
	for range 3 {
		heir.Do("client", "kill", "type", "normal") // As Sentinel does, cutting its own link.
		storetest.WantError(t, tryAppend(t.Context(), s), store.ErrUnavailable)
	}
}

// A master that crashed may be back, with a new history, before Sentinel is done.
func TestMasterThatRestartsDuringAFailoverAcknowledgesNothing(t *testing.T) {
	t.Parallel()
	group := redistest.StartSentinel(t, redistest.Options{Replicas: 1})
	old, heir := group.Servers[0], group.Servers[1]
	old.Kill()
	heir.Do("replicaof", "no", "one")
	heir.Do("acl", "setuser", "default", "-slaveof", "-replicaof") // Or Sentinel would undo that.
	old.Restart()
	storetest.WantError(t, tryAppend(t.Context(), redistest.Open(t, group.URL()+"?timeout=1s")), store.ErrUnavailable)
}

// Sentinel lists the old master as a replica some seconds before it makes it one.
func TestNewMasterDoesNotWaitForTheOldOne(t *testing.T) {
	t.Parallel()
	group := redistest.StartSentinel(t, redistest.Options{Replicas: 1})
	old, heir := group.Servers[0], group.Servers[1]
	s := redistest.Open(t, group.URL()+"?timeout=1s")
	testenv.Eventually(t, func() error { return tryAppend(t.Context(), s) })
	old.Do("acl", "setuser", "default", "-slaveof", "-replicaof")
	group.Failover()
	testenv.Eventually(t, func() error {
		if heir.Info("role") != "master" {
			return errors.New("the replica has not been promoted")
		}
		return tryAppend(t.Context(), s)
	})
	storetest.Equal(t, "role of the old master", old.Info("role"), "master")
}

func TestSpaceIsWholeOrUnavailableWhileItsSlotMoves(t *testing.T) {
	t.Parallel()
	group := redistest.StartCluster(t, redistest.Options{})
	s := redistest.Open(t, group.URL()+"?timeout=500ms")
	member := store.Range{Index: "i", Limit: 1, Load: true}
	testenv.Eventually(t, func() error {
		return s.Commit(t.Context(), store.Change{Space: storetest.Space, ID: 1, Puts: storetest.Put("a", "x"), Adds: []store.Member{{Index: "i", Value: "a"}}})
	})
	for _, first := range []string{"i", "a"} {
		move := group.BeginMove("{" + string(storetest.Space) + "}")
		// This empties the index before it adds to it.
		storetest.WantError(t, s.Commit(t.Context(), store.Change{
			Space: storetest.Space, ID: storetest.NewID(), Puts: storetest.Put("a", "half"),
			Removes: []store.Member{{Index: "i", Value: "a"}}, Adds: []store.Member{{Index: "i", Value: "a"}},
		}), store.ErrUnavailable)
		move.Keys("t:{" + string(storetest.Space) + "}" + first)
		_, err := s.Read(t.Context(), store.Query{Space: storetest.Space, Ranges: []store.Range{member}})
		storetest.WantError(t, err, store.ErrUnavailable)
		err = s.Dump(t.Context(), func(store.Change) error { return nil })
		if err == nil || !strings.Contains(err.Error(), "moving slots") {
			t.Errorf("dump during a move: %v", err)
		}
		move.Finish()
		testenv.Eventually(t, func() error { return tryRead(t.Context(), s) })
		storetest.Equal(t, "record after the move", storetest.Page(t, s, member).Records[0].Data, "x")
	}
}

func TestWritesOutliveTheSentinels(t *testing.T) {
	t.Parallel()
	group := redistest.StartSentinel(t, redistest.Options{Replicas: 1})
	s := redistest.Open(t, group.URL())
	storetest.Must(t, tryAppend(t.Context(), s))
	group.Sentinels[0].Kill()
	storetest.Must(t, tryAppend(t.Context(), s))
}
