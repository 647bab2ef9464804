package storetest

import (
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func commitNeedsTheVersionsItRead(t *testing.T, s Store) {
	Equal(t, "missing record", Get(t, s, "a"), store.Record{})
	first := Commit(t, s, store.Change{Expect: []store.Expectation{{Name: "a"}}, Puts: Put("a", "one"), Durable: true})
	Equal(t, "record", Get(t, s, "a"), store.Record{Version: first, Data: "one"})

	for _, stale := range []store.Expectation{{Name: "a"}, {Name: "a", Version: first + 1}, {Name: "b", Version: first}} {
		WantError(t, s.Commit(t.Context(), store.Change{
			Space: Space, ID: NewID(), Expect: []store.Expectation{stale},
			Puts: Put("c", "x"), Deletes: []string{"a"}, Adds: []store.Member{{Index: "i", Value: "m"}},
		}), store.ErrConflict)
	}
	Equal(t, "put of a conflict", Get(t, s, "c"), store.Record{})
	Equal(t, "add of a conflict", Page(t, s, store.Range{Index: "i", Count: true}).Total, 0)

	Commit(t, s, store.Change{Expect: []store.Expectation{{Name: "a", Version: first}}, Deletes: []string{"a"}})
	Equal(t, "deleted record", Get(t, s, "a"), store.Record{})
}

func repeatedCommitSucceedsAndChangesNothing(t *testing.T, s Store) {
	member := []store.Member{{Index: "i", Value: "m"}}
	c := store.Change{Space: Space, ID: NewID(), Expect: []store.Expectation{{Name: "a"}}, Puts: Put("a", "one"), Adds: member}
	Must(t, s.Commit(t.Context(), c))
	Commit(t, s, store.Change{Removes: member})
	Must(t, s.Commit(t.Context(), c))
	Equal(t, "members", Page(t, s, store.Range{Index: "i", Count: true}).Total, 0)
	Equal(t, "record", Get(t, s, "a"), store.Record{Version: c.ID, Data: "one"})
}

func anyTextNamesItsOwnRecord(t *testing.T, s Store) {
	texts := []string{"", "%", "%25", "%7D", "}", "{", "{}", "a", "a}", "}a", "a}{a", "\x00\xff\r\n", "*", "catalog", "log"}
	for _, sp := range texts {
		c := store.Change{Space: store.Space(sp), ID: NewID()}
		for _, name := range texts {
			c.Expect = append(c.Expect, store.Expectation{Name: name})
			c.Puts = append(c.Puts, Put(name, sp+"|"+name)...)
		}
		Must(t, s.Commit(t.Context(), c))
	}
	for _, sp := range texts {
		res, err := s.Read(t.Context(), store.Query{Space: store.Space(sp), Records: texts, Head: true})
		Must(t, err)
		for i, name := range texts {
			Equal(t, "data", res.Records[i].Data, sp+"|"+name)
		}
	}
}

func lifetimes(t *testing.T, s Store) {
	const brief = 300 * time.Millisecond
	Commit(t, s, store.Change{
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
		if Page(t, s, store.Range{Index: "brief", Count: true}).Total > 0 {
			return errors.New("the index has not expired")
		}
		return nil
	})
	for name, lasts := range map[string]bool{"kept": false, "tiny": false, "freed": true} {
		Equal(t, name, Get(t, s, name).Version != 0, lasts)
	}
	for index, total := range map[string]int{"extended": 2, "unshortened": 2, "forever": 1} {
		Equal(t, index, Page(t, s, store.Range{Index: index, Count: true}).Total, total)
	}
}

func thousandsOfRecordsAtOnce(t *testing.T, s Store) {
	const n = 9001
	var c store.Change
	var names []string
	for i := range n {
		name := fmt.Sprintf("r%05d", i)
		names = append(names, name)
		c.Expect = append(c.Expect, store.Expectation{Name: name})
		c.Puts = append(c.Puts, Put(name, name)...)
		c.Adds = append(c.Adds, store.Member{Index: "i", Value: "\x00" + name, TTL: time.Hour})
	}
	Commit(t, s, c)
	res, err := s.Read(t.Context(), store.Query{Space: Space, Records: names, Ranges: []store.Range{{Index: "i", Limit: n + 1, Load: true}}})
	Must(t, err)
	Equal(t, "loaded records", res.Pages[0].Records, res.Records)
	for i, name := range names {
		Equal(t, "data", res.Records[i].Data, name)
	}
}

func concurrentUpdatesAreAllCounted(t *testing.T, s Store) {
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
		Must(t, err)
		Equal(t, "count", n, writers)
	}
}

func onlyTheCatalogAnnounces(t *testing.T, s Store) {
	first := Commit(t, s, store.Change{Space: store.Catalog, Announce: true})
	h := Head(t, s)
	Equal(t, "announced before the log began", h, store.Head{Floor: h.Floor, Tail: h.Floor, Last: h.Floor, Catalog: first})
	Commit(t, s, store.Change{Space: store.Catalog, Puts: Put("a", "x")})
	if s.Commit(t.Context(), store.Change{Space: Space, ID: NewID(), Announce: true}) == nil {
		t.Error("a user's space announced")
	}
	Equal(t, "head", Head(t, s), h)
	h.Catalog = Commit(t, s, store.Change{Space: store.Catalog, Announce: true})
	Equal(t, "head", Head(t, s), h)
}

func anIndexStartsAfreshOnceItHasGone(t *testing.T, s Store) {
	Commit(t, s, store.Change{Adds: []store.Member{
		{Index: "expired", Value: "old", TTL: time.Millisecond}, {Index: "deleted", Value: "old"}, {Index: "emptied", Value: "old", TTL: time.Hour},
	}})
	testenv.Eventually(t, func() error {
		if Page(t, s, store.Range{Index: "expired", Count: true}).Total > 0 {
			return errors.New("the index has not expired")
		}
		return nil
	})
	Commit(t, s, store.Change{
		Deletes: []string{"deleted"}, Removes: []store.Member{{Index: "emptied", Value: "old"}},
		Adds: []store.Member{{Index: "expired", Value: "new"}, {Index: "deleted", Value: "new"}, {Index: "emptied", Value: "new"}},
	})
	Equal(t, "contents", Contents(t, s), map[string]string{
		"u:diana/expired/new": "for ever", "u:diana/deleted/new": "for ever", "u:diana/emptied/new": "for ever",
	})
}

func dumpVisitsEverythingRecordsFirst(t *testing.T, s Store) {
	want := Fill(t, s, 2500)
	Equal(t, "contents", Contents(t, s), want)
	indexes := false
	Must(t, s.Dump(t.Context(), func(c store.Change) error {
		if indexes && len(c.Puts) > 0 {
			return errors.New("a record follows an index")
		}
		indexes = len(c.Adds) > 0
		return nil
	}))
}

func eraseStopsServiceUntilReopen(t *testing.T, s Store) {
	Fill(t, s, 3)
	last := Append(t, s, 1)[0].ID
	Must(t, s.Erase(t.Context()))
	Equal(t, "contents", Contents(t, s), map[string]string{})
	Refuses(t, s, store.ErrImporting)
	Must(t, s.Reopen(t.Context(), last+1e9))
	if h := Head(t, s); h.Floor <= last+1e9 || len(EntriesAfter(t, s, 0, 1)) > 0 {
		t.Errorf("head %+v after id %d", h, last)
	}
}

func custodyChangesOnlyFromWhatItIs(t *testing.T, s Store) {
	want, entries := Fill(t, s, 3), Append(t, s, 2)
	head, at := Head(t, s), store.Custody{}
	for _, next := range []store.Custody{{Stage: store.Leaving, Migration: "a"}, {Stage: store.Moved, Migration: "a"}} {
		WantError(t, s.Hand(t.Context(), store.Custody{Stage: at.Stage, Migration: "b"}, next), store.ErrConflict)
		Must(t, s.Hand(t.Context(), at, next))
		Refuses(t, s, next.Stage.Refusal())
		got, kept, err := s.Custody(t.Context())
		Must(t, err)
		Equal(t, "custody", got, next)
		Equal(t, "head", kept, head)
		at = next
	}
	Must(t, s.Hand(t.Context(), at, store.Custody{}))
	Equal(t, "contents", Contents(t, s), want)
	Equal(t, "entries", EntriesAfter(t, s, 0, 10), entries)
}
