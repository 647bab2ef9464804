//go:build unix

package redis_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

func awaitProblem(t *testing.T, s *redis.Store, want *store.FaultError) {
	t.Helper()
	testenv.Eventually(t, func() error {
		if found := errors.Join(s.Examine(t.Context()).Problems...); !errors.Is(found, want) {
			return fmt.Errorf("the examination found %q", fmt.Sprint(found))
		}
		return nil
	})
}

func TestEachFaultIsFoundAndNamed(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		cause    func(*testing.T, *redistest.Server)
		fault    *store.FaultError
		readable bool
	}{
		"full": {func(_ *testing.T, s *redistest.Server) { s.Do("config", "set", "maxmemory", 1) }, store.ErrFull, true},
		"disk": {func(_ *testing.T, s *redistest.Server) { s.BreakDisk() }, store.ErrDisk, true},
		"too few replicas": {func(_ *testing.T, s *redistest.Server) {
			s.Do("config", "set", "min-replicas-to-write", 1)
		}, store.ErrTooFewReplicas, true},
		"demoted": {func(t *testing.T, s *redistest.Server) {
			s.Do("replicaof", "127.0.0.1", testenv.FreePort(t))
		}, store.ErrDemoted, false},
		"demoted and writable": {func(t *testing.T, s *redistest.Server) {
			s.Do("config", "set", "replica-read-only", "no")
			s.Do("replicaof", "127.0.0.1", testenv.FreePort(t))
		}, store.ErrDemoted, false},
		"busy": {func(_ *testing.T, s *redistest.Server) {
			s.Do("config", "set", "lua-time-limit", 10)
			go s.Client.Eval(context.Background(), "while true do end", nil)
		}, store.ErrBusy, false},
		"loading": {func(_ *testing.T, s *redistest.Server) {
			for i := range 100 {
				s.Do("set", i, strings.Repeat("x", 2000))
			}
			s.Do("config", "set", "key-load-delay", 100_000, "loading-process-events-interval-bytes", 1024, "rdbcompression", "no")
			go s.Client.Do(context.Background(), "debug", "reload")
		}, store.ErrLoading, false},
		"denied": {func(_ *testing.T, s *redistest.Server) { s.Do("acl", "setuser", "default", "resetkeys") }, store.ErrDenied, false},
	} {
		t.Run(name, func(t *testing.T) {
			server := redistest.Start(t, "enable-debug-command local")
			s := redistest.Open(t, server.URL())
			storetest.Head(t, s)
			storetest.Equal(t, "problems before", s.Examine(t.Context()).Problems, nil)
			tc.cause(t, server)
			awaitProblem(t, s, tc.fault)
			for _, durable := range []bool{false, true} {
				err := tryCommit(t.Context(), s, durable)
				storetest.WantError(t, err, store.ErrUnavailable)
				storetest.WantError(t, err, tc.fault)
			}
			if tc.readable {
				storetest.Must(t, tryRead(t.Context(), s))
			} else {
				storetest.WantError(t, tryRead(t.Context(), s), tc.fault)
			}
			if got := fmt.Sprint(s.Warnings(t.Context())); !strings.Contains(got, tc.fault.Error()) {
				t.Errorf("the warnings do not name it: %s", got)
			}
		})
	}
}

func TestEvictionIsNoticed(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t, "maxmemory-policy allkeys-random")
	s := redistest.Open(t, server.URL())
	storetest.Commit(t, s, store.Change{Puts: storetest.Put("a", "x")})
	storetest.Equal(t, "problems before", s.Examine(t.Context()).Problems, nil)
	server.Do("config", "set", "maxmemory", 1)
	server.Do("config", "set", "maxmemory", 0)
	awaitProblem(t, s, store.ErrEvicting)
}

func TestUrgentChangesAndTheLogGetThroughAFullRedis(t *testing.T) {
	t.Parallel()
	single, cluster := redistest.Start(t), redistest.StartCluster(t, redistest.Options{})
	for url, servers := range map[string][]*redistest.Server{single.URL(): {single}, cluster.URL(): cluster.Servers} {
		s := redistest.Open(t, url)
		for _, server := range servers {
			server.Do("config", "set", "maxmemory", 1)
		}
		storetest.WantError(t, tryCommit(t.Context(), s, true), store.ErrFull)
		c := store.Change{Space: storetest.Space, ID: storetest.NewID(), Expect: []store.Expectation{{Name: "a"}}, Puts: storetest.Put("a", "urgent"), Urgent: true, Durable: true}
		storetest.Must(t, s.Commit(t.Context(), c))
		storetest.Must(t, s.Commit(t.Context(), c))
		storetest.Equal(t, "record", storetest.Get(t, s, "a").Data, "urgent")
		appended := storetest.Append(t, s, 2)
		storetest.Equal(t, "entries", storetest.EntriesAfter(t, s, 0, 5), appended)
		storetest.Must(t, s.Purge(t.Context(), appended[0].ID))
		storetest.Must(t, s.Void(t.Context(), appended[1].ID))
	}
}

func TestDemotedMasterIsLeftForTheNewOneAtItsAddress(t *testing.T) {
	t.Parallel()
	old, heir := redistest.Start(t), redistest.Start(t)
	proxy := redistest.NewProxy(t, old)
	s := redistest.Open(t, proxy.URL())
	storetest.Commit(t, s, store.Change{Puts: storetest.Put("a", "stale")})
	storetest.Commit(t, redistest.Open(t, heir.URL()), store.Change{Puts: storetest.Put("a", "current")})
	old.Do("replicaof", "127.0.0.1", testenv.FreePort(t))
	storetest.WantError(t, tryRead(t.Context(), s), store.ErrDemoted)

	old.Do("replicaof", "no", "one")
	storetest.Equal(t, "record", storetest.Get(t, s, "a").Data, "stale")
	proxy.Redirect(heir)
	old.Do("replicaof", "127.0.0.1", testenv.FreePort(t))
	storetest.Equal(t, "record", storetest.Get(t, s, "a").Data, "current")
}

func TestRedisWithoutWaitIsNamedAndCanBeUsedWithoutIt(t *testing.T) {
	t.Parallel()
	master := redistest.Start(t)
	master.StartReplica()
	master.Do("acl", "setuser", "default", "-wait")
	s := redistest.Open(t, master.URL())
	storetest.WantError(t, tryAppend(t.Context(), s), store.ErrNoWait)
	awaitProblem(t, s, store.ErrNoWait)

	s = redistest.Open(t, master.URL()+"?wait=false&prefix=other")
	exercise(t, s)
	if got := fmt.Sprint(s.Warnings(t.Context())); !strings.Contains(got, "failover can lose revocations") {
		t.Errorf("the warnings do not name the risk: %s", got)
	}
}

func TestLogIsVoidedOnce(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		id := storetest.Append(t, s, 1)[0].ID
		storetest.Must(t, s.Void(t.Context(), id))
		after := storetest.Head(t, s)
		storetest.Equal(t, "the floor is above the last id", after.Floor > id && after.Last == after.Floor, true)
		storetest.Must(t, s.Void(t.Context(), id))
		storetest.Equal(t, "head", storetest.Head(t, s), after)
	})
}

func TestLossIsReportedByItsWeight(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		lost             store.Change
		reported, voided bool
	}{
		"ordinary": {store.Change{}, false, false},
		"noted":    {store.Change{Noted: true}, true, false},
		"durable":  {store.Change{Durable: true}, true, false},
		"final":    {store.Change{Durable: true, Final: true}, true, true},
	} {
		t.Run(name, func(t *testing.T) {
			server := redistest.Start(t)
			s, other := redistest.Open(t, server.URL()), redistest.Open(t, server.URL())
			floor := storetest.Head(t, s).Floor
			storetest.Commit(t, s, store.Change{Puts: storetest.Put("a", "kept"), Durable: true, Final: true})
			server.Do("save")
			saved := time.Now()
			tc.lost.Puts = storetest.Put("a", "lost")
			storetest.Commit(t, s, tc.lost)
			server.Restart()
			for range 3 { // Another's writes must not hide the loss.
				storetest.Commit(t, other, store.Change{Puts: storetest.Put("a", "later"), Durable: true})
			}

			loss := s.Examine(t.Context()).Loss
			storetest.Equal(t, "reported", loss != nil, tc.reported)
			storetest.Equal(t, "voided", storetest.Head(t, other).Floor > floor, tc.voided)
			if loss != nil {
				storetest.Equal(t, "loss since the snapshot", loss.Since.After(saved) && loss.Voided == tc.voided, true)
			}
			storetest.Equal(t, "second report", s.Examine(t.Context()).Loss, nil)
			storetest.Equal(t, "the other's report", other.Examine(t.Context()).Loss, nil)
		})
	}
}

func TestNothingIsSpentAgainBeforeTheLossIsExamined(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	floor := storetest.Head(t, s).Floor
	server.Do("save")
	spend := store.Change{Space: storetest.Space, ID: storetest.NewID(), Puts: storetest.Put("a", "spent"), Durable: true, Final: true}
	storetest.Must(t, s.Commit(t.Context(), spend))
	server.Restart()
	storetest.WantError(t, s.Commit(t.Context(), spend), store.ErrRolledBack)
	storetest.Equal(t, "voided", storetest.Head(t, s).Floor > floor, true)
	storetest.Must(t, s.Commit(t.Context(), spend))
}

func TestRollbackOfOneMasterOfAClusterVoidsTheTokens(t *testing.T) {
	t.Parallel()
	group := redistest.StartCluster(t, redistest.Options{})
	s := redistest.Open(t, group.URL())
	floor, user := storetest.Head(t, s).Floor, storetest.Space
	for group.Owner("{"+string(user)+"}") == group.Owner("{catalog}") {
		user += "x"
	}
	owner := group.Owner("{" + string(user) + "}")
	owner.Do("save")
	storetest.Commit(t, s, store.Change{Space: user, Puts: storetest.Put("a", "lost"), Durable: true})
	owner.Restart()
	owner.AwaitCluster(0)
	storetest.Equal(t, "reported", s.Examine(t.Context()).Loss != nil, true)
	storetest.Equal(t, "voided", storetest.Head(t, s).Floor > floor, true)
}

func TestFailoverToAReplicaThatWasCutOffIsALoss(t *testing.T) {
	t.Parallel()
	master := redistest.Start(t)
	inStep, cutOff := master.StartReplica(), master.StartReplica()
	proxy := redistest.NewProxy(t, master)
	s := redistest.Open(t, proxy.URL()+"?timeout=30s")
	storetest.Append(t, s, 1)
	cutOff.Do("replicaof", "no", "one")
	testenv.Eventually(t, func() error { return tryAppend(t.Context(), s) })

	for _, heir := range []*redistest.Server{inStep, cutOff} {
		proxy.Redirect(heir)
		master.Kill()
		heir.Do("replicaof", "no", "one")
		storetest.Equal(t, "loss", s.Examine(t.Context()).Loss != nil, heir == cutOff)
		master = heir
	}
}
