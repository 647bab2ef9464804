package redis_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

const space store.Space = "u:diana"

// everywhere runs a test on an empty store of each set-up.
func everywhere(t *testing.T, test func(*testing.T, *redis.Store)) {
	t.Parallel()
	for _, setup := range redistest.Setups() {
		t.Run(string(setup), func(t *testing.T) { test(t, redistest.Open(t, setup.URL(t))) })
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %#v, want %#v", what, got, want)
	}
}

func wantError(t testing.TB, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got error %v, want %v", err, want)
	}
}

func newID() store.Version { return store.Version(rand.Uint64() | 1) }

// commit applies a change to the usual space, unless it names another.
func commit(t testing.TB, s *redis.Store, c store.Change) store.Version {
	t.Helper()
	if c.Space == "" {
		c.Space = space
	}
	c.ID = newID()
	must(t, s.Commit(t.Context(), c))
	return c.ID
}

func put(name, data string) []store.Put { return []store.Put{{Name: name, Data: []byte(data)}} }

func get(t testing.TB, s *redis.Store, name string) store.Record {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: space, Records: []string{name}})
	must(t, err)
	return res.Records[0]
}

func page(t testing.TB, s *redis.Store, r store.Range) store.Page {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: space, Ranges: []store.Range{r}})
	must(t, err)
	return res.Pages[0]
}

func head(t testing.TB, s *redis.Store) store.Head {
	t.Helper()
	res, err := s.Read(t.Context(), store.Query{Space: space, Records: []string{"any"}, Head: true})
	must(t, err)
	return res.Head
}

func TestCommitNeedsTheVersionsItRead(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		equal(t, "missing record", get(t, s, "a"), store.Record{})
		first := commit(t, s, store.Change{Expect: []store.Expectation{{Name: "a"}}, Puts: put("a", "one"), Durable: true})
		equal(t, "record", get(t, s, "a"), store.Record{Version: first, Data: "one"})

		for _, stale := range []store.Expectation{{Name: "a"}, {Name: "a", Version: first + 1}, {Name: "b", Version: first}} {
			wantError(t, s.Commit(t.Context(), store.Change{
				Space: space, ID: newID(), Expect: []store.Expectation{stale},
				Puts: put("c", "x"), Deletes: []string{"a"}, Adds: []store.Member{{Index: "i", Value: "m"}},
			}), store.ErrConflict)
		}
		equal(t, "put of a conflict", get(t, s, "c"), store.Record{})
		equal(t, "add of a conflict", page(t, s, store.Range{Index: "i", Count: true}).Total, 0)

		commit(t, s, store.Change{Expect: []store.Expectation{{Name: "a", Version: first}}, Deletes: []string{"a"}})
		equal(t, "deleted record", get(t, s, "a"), store.Record{})
	})
}

func TestRepeatedCommitSucceedsAndChangesNothing(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		member := []store.Member{{Index: "i", Value: "m"}}
		c := store.Change{Space: space, ID: newID(), Expect: []store.Expectation{{Name: "a"}}, Puts: put("a", "one"), Adds: member}
		must(t, s.Commit(t.Context(), c))
		commit(t, s, store.Change{Removes: member})
		must(t, s.Commit(t.Context(), c))
		equal(t, "members", page(t, s, store.Range{Index: "i", Count: true}).Total, 0)
		equal(t, "record", get(t, s, "a"), store.Record{Version: c.ID, Data: "one"})
	})
}

func TestAnyTextNamesItsOwnRecord(t *testing.T) {
	texts := []string{"", "%", "%25", "%7D", "}", "{", "{}", "a", "a}", "}a", "a}{a", "\x00\xff\r\n", "*", "catalog", "log"}
	everywhere(t, func(t *testing.T, s *redis.Store) {
		for _, sp := range texts {
			c := store.Change{Space: store.Space(sp), ID: newID()}
			for _, name := range texts {
				c.Expect = append(c.Expect, store.Expectation{Name: name})
				c.Puts = append(c.Puts, put(name, sp+"|"+name)...)
			}
			must(t, s.Commit(t.Context(), c))
		}
		for _, sp := range texts {
			res, err := s.Read(t.Context(), store.Query{Space: store.Space(sp), Records: texts, Head: true})
			must(t, err)
			for i, name := range texts {
				equal(t, "data", res.Records[i].Data, sp+"|"+name)
			}
		}
	})
}

func TestLifetimes(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		const brief = 300 * time.Millisecond
		commit(t, s, store.Change{
			Puts: []store.Put{
				{Name: "kept", TTL: brief}, {Name: "kept", TTL: store.KeepTTL},
				{Name: "freed", TTL: brief}, {Name: "freed"}, {Name: "tiny", TTL: time.Nanosecond},
			},
			Adds: []store.Member{
				{Index: "extended", Value: "a", TTL: brief}, {Index: "unshortened", Value: "a", TTL: time.Hour},
				{Index: "extended", Value: "b", TTL: time.Hour}, {Index: "unshortened", Value: "b", TTL: brief},
				{Index: "forever", Value: "a"}, {Index: "brief", Value: "a", TTL: 2 * brief},
			},
		})
		testenv.Eventually(t, func() error {
			if page(t, s, store.Range{Index: "brief", Count: true}).Total > 0 {
				return errors.New("the index has not expired")
			}
			return nil
		})
		for name, lasts := range map[string]bool{"kept": false, "tiny": false, "freed": true} {
			equal(t, name, get(t, s, name).Version != 0, lasts)
		}
		for index, total := range map[string]int{"extended": 2, "unshortened": 2, "forever": 1} {
			equal(t, index, page(t, s, store.Range{Index: index, Count: true}).Total, total)
		}
	})
}

func TestThousandsOfRecordsAtOnce(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		const n = 9001
		var c store.Change
		var names []string
		for i := range n {
			name := fmt.Sprintf("r%05d", i)
			names = append(names, name)
			c.Expect = append(c.Expect, store.Expectation{Name: name})
			c.Puts = append(c.Puts, put(name, name)...)
			c.Adds = append(c.Adds, store.Member{Index: "i", Value: "\x00" + name, TTL: time.Hour})
		}
		commit(t, s, c)
		res, err := s.Read(t.Context(), store.Query{Space: space, Records: names, Ranges: []store.Range{{Index: "i", Limit: n + 1, Load: true}}})
		must(t, err)
		equal(t, "loaded records", res.Pages[0].Records, res.Records)
		for i, name := range names {
			equal(t, "data", res.Records[i].Data, name)
		}
	})
}

func TestConcurrentUpdatesAreAllCounted(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		const spaces, writers = 8, 20
		var wg sync.WaitGroup
		db := store.New(s)
		for i := range spaces * writers {
			wg.Go(func() {
				if err := db.Update(t.Context(), store.UserSpace(fmt.Sprint(i%spaces)), func(tx *store.Tx) error {
					var n int
					_, err := tx.Get(t.Context(), "n", &n)
					tx.Put("n", n+1, store.Forever)
					return err
				}); err != nil {
					t.Error(err)
				}
			})
		}
		wg.Wait()
		for i := range spaces {
			var n int
			_, err := db.Get(t.Context(), store.UserSpace(fmt.Sprint(i)), "n", &n)
			must(t, err)
			equal(t, "count", n, writers)
		}
	})
}

func TestOnlyTheCatalogAnnounces(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		first := commit(t, s, store.Change{Space: store.Catalog, Announce: true})
		h := head(t, s)
		equal(t, "announced before the log began", h, store.Head{Floor: h.Floor, Tail: h.Floor, Last: h.Floor, Catalog: first})
		commit(t, s, store.Change{Space: store.Catalog, Puts: put("a", "x")})
		if s.Commit(t.Context(), store.Change{Space: space, ID: newID(), Announce: true}) == nil {
			t.Error("a user's space announced")
		}
		equal(t, "head", head(t, s), h)
		h.Catalog = commit(t, s, store.Change{Space: store.Catalog, Announce: true})
		equal(t, "head", head(t, s), h)
	})
}
