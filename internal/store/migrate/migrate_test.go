package migrate_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/migrate"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
)

type opener func(*testing.T) storetest.Store

func file(t *testing.T) storetest.Store { return stopped{filetest.Open(t, filetest.Path(t))} }

func redisOn(setup redistest.Setup) opener {
	return func(t *testing.T) storetest.Store { return stopped{redistest.Open(t, setup.URL(t))} }
}

// stopped spares the seconds that it takes to see that no node runs.
type stopped struct{ storetest.Store }

func (stopped) InUse(context.Context) (bool, error) { return false, nil }

func run(ctx context.Context, from, to migrate.Store) error {
	_, err := migrate.Run(ctx, from, to, migrate.Options{Progress: func(int, int) {}, Warn: func(string) {}})
	return err
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

// everything is all that a node can learn from a store.
type everything struct {
	Contents map[string]string
	Head     store.Head
	Entries  []store.Entry
}

func readAll(t *testing.T, s storetest.Store) everything {
	t.Helper()
	return everything{storetest.Contents(t, s), storetest.Head(t, s), storetest.EntriesAfter(t, s, 0, 1e6)}
}

func fill(t *testing.T, s storetest.Store, n int) everything {
	t.Helper()
	storetest.Fill(t, s, n)
	storetest.Commit(t, s, store.Change{Space: store.Catalog, Announce: true})
	wantError(t, s.Purge(t.Context(), storetest.Append(t, s, n+1)[0].ID), nil)
	return readAll(t, s)
}

func wantAll(t *testing.T, s storetest.Store, want everything) {
	t.Helper()
	if got := readAll(t, s); !reflect.DeepEqual(got, want) {
		t.Fatalf("got %d items, %d entries and %+v; want %d, %d and %+v",
			len(got.Contents), len(got.Entries), got.Head, len(want.Contents), len(want.Entries), want.Head)
	}
}

func serves(t *testing.T, s storetest.Store) bool {
	_, err := s.Read(t.Context(), store.Query{Space: store.Catalog, Head: true})
	return err == nil
}

func TestEverythingMovesBothWays(t *testing.T) {
	for _, setup := range []redistest.Setup{redistest.Single, redistest.Sentinel, redistest.Cluster} {
		t.Run(string(setup), func(t *testing.T) {
			t.Parallel()
			first, second, third := file(t), redisOn(setup)(t), file(t)
			want := fill(t, first, 1500)
			for _, move := range [][2]storetest.Store{{first, second}, {second, third}} {
				from, to := move[0], move[1]
				wantError(t, run(t.Context(), from, to), nil)
				wantAll(t, to, want)
				storetest.Refuses(t, from, store.ErrMoved)
				wantError(t, run(t.Context(), from, file(t)), migrate.ErrDone)
				wantError(t, run(t.Context(), to, from), migrate.ErrNotEmpty)

				if id := storetest.Append(t, to, 1)[0].ID; id <= want.Head.Last {
					t.Errorf("id %d follows %d", id, want.Head.Last)
				}
				want = readAll(t, to)
			}
		})
	}
}

func TestRefusalsChangeNothing(t *testing.T) {
	t.Parallel()
	from, to := file(t), file(t)
	wantError(t, run(t.Context(), from, to), migrate.ErrNoSource)
	source, target := fill(t, from, 2), fill(t, to, 1)
	wantError(t, run(t.Context(), from, to), migrate.ErrNotEmpty)
	wantAll(t, from, source)
	wantAll(t, to, target)
}

// hooked runs each write of a migration through a function.
type hooked struct {
	storetest.Store
	around func(write func() error) error
}

func (h hooked) Commit(ctx context.Context, c store.Change) error {
	return h.around(func() error { return h.Store.Commit(ctx, c) })
}

func (h hooked) Hand(ctx context.Context, from, to store.Custody) error {
	return h.around(func() error { return h.Store.Hand(ctx, from, to) })
}

func (h hooked) Receive(ctx context.Context, head store.Head, after uint64, entries []store.Entry) error {
	return h.around(func() error { return h.Store.Receive(ctx, head, after, entries) })
}

var errCut = errors.New("cut short")

// A fault does its harm at the write numbered zero, and may go on after it.
type fault func(number int, write func() error, interrupt func()) error

var faults = map[string]fault{
	"killed": func(number int, write func() error, _ func()) error {
		if number >= 0 {
			return errCut
		}
		return write()
	},
	"reply lost": func(number int, write func() error, _ func()) error {
		if err := write(); number != 0 {
			return err
		}
		return errCut
	},
	"interrupted": func(number int, write func() error, interrupt func()) error {
		if number == 0 {
			interrupt()
		}
		return write()
	},
}

func TestCutShortAtAnyWriteItCanBeRunAgain(t *testing.T) {
	for direction, ends := range map[string][2]opener{"to Redis": {file, redisOn(redistest.Single)}, "to a file": {redisOn(redistest.Single), file}} {
		for name, harm := range faults {
			t.Run(direction+", "+name, func(t *testing.T) {
				t.Parallel()
				const writes = 7 // the four steps, a record, an index and the log
				for at := range writes {
					t.Run(fmt.Sprint(at), func(t *testing.T) { cutShort(t, ends[0](t), ends[1](t), at, harm, name == "interrupted") })
				}
			})
		}
	}
}

func cutShort(t *testing.T, from, to storetest.Store, at int, harm fault, tidy bool) {
	want := fill(t, from, 1)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var mu sync.Mutex
	number := -at - 1
	around := func(write func() error) error {
		mu.Lock()
		defer mu.Unlock()
		number++
		return harm(number, write, interrupt)
	}
	err := run(ctx, hooked{from, around}, hooked{to, around})
	if number < 0 {
		t.Fatal("the fault was never reached")
	}
	done := serves(t, to) && len(storetest.Contents(t, to)) > 0
	if done && serves(t, from) || err == nil && !done {
		t.Fatalf("after %v, the source serves: %t, and the target: %t", err, serves(t, from), done)
	}
	if tidy && !done {
		wantAll(t, from, want)
		if left := storetest.Contents(t, to); len(left) > 0 || !serves(t, to) {
			t.Errorf("the target is not as new: %v", left)
		}
	}
	if !done {
		wantError(t, run(t.Context(), from, to), nil)
	}
	wantAll(t, to, want)
	storetest.Refuses(t, from, store.ErrMoved)
}

// meddled calls a function just before the source is taken out of service.
type meddled struct {
	storetest.Store
	meddle func()
}

func (m meddled) Hand(ctx context.Context, from, to store.Custody) error {
	if to.Stage == store.Leaving {
		m.meddle()
	}
	return m.Store.Hand(ctx, from, to)
}

func TestChangeDuringTheCopyFailsIt(t *testing.T) {
	t.Parallel()
	for name, meddle := range map[string]func(from, to storetest.Store){
		"a revocation": func(from, _ storetest.Store) { storetest.Append(t, from, 1) },
		"a new record": func(from, _ storetest.Store) { storetest.Commit(t, from, store.Change{Puts: storetest.Put("new", "")}) },
		"a deletion":   func(from, _ storetest.Store) { storetest.Commit(t, from, store.Change{Deletes: []string{"all"}}) },
		"an eviction":  func(_, to storetest.Store) { storetest.Commit(t, to, store.Change{Deletes: []string{"all"}}) },
	} {
		from, to := file(t), file(t)
		fill(t, from, 2)
		wantError(t, run(t.Context(), meddled{from, func() { meddle(from, to) }}, to), migrate.ErrDiffers)
		if !serves(t, from) || len(storetest.Contents(t, to)) > 0 {
			t.Errorf("%s: the failure was not undone", name)
		}
	}
}

func TestRedisThatHidesItsUseIsMovedWithAWarning(t *testing.T) {
	t.Parallel()
	from, to := redistest.Open(t, redistest.Start(t, "maxmemory-policy volatile-lfu").URL()), file(t)
	want, warnings := fill(t, from, 1), 0
	_, err := migrate.Run(t.Context(), from, to, migrate.Options{Progress: func(int, int) {}, Warn: func(string) { warnings++ }})
	if err != nil || warnings != 1 {
		t.Fatalf("%d warnings, and %v", warnings, err)
	}
	wantAll(t, to, want)
}
