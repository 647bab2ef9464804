package redis_test

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/redis"
)

func appendEntries(t testing.TB, s *redis.Store, n int) (entries []store.Entry) {
	t.Helper()
	var data [][]byte
	for i := range n {
		data = append(data, fmt.Appendf(nil, "\x00entry %d", i))
	}
	ids, err := s.Append(t.Context(), data)
	must(t, err)
	for i, id := range ids {
		entries = append(entries, store.Entry{ID: id, Data: data[i]})
	}
	return entries
}

func entriesAfter(t testing.TB, s *redis.Store, after uint64, limit int) []store.Entry {
	t.Helper()
	entries, _, err := s.Entries(t.Context(), after, limit)
	must(t, err)
	return entries
}

func TestLogIsReadInOrderAndPurgedFromItsStart(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		floor := head(t, s).Floor
		equal(t, "new head", head(t, s), store.Head{Floor: floor, Tail: floor, Last: floor})
		all := slices.Concat(appendEntries(t, s, 3), appendEntries(t, s, 0), appendEntries(t, s, 2100))
		last := all[len(all)-1].ID
		if all[0].ID <= floor || all[3].ID <= all[2].ID || last >= 1<<53 {
			t.Fatalf("ids %d, %d, %d, %d after floor %d", all[0].ID, all[2].ID, all[3].ID, last, floor)
		}
		equal(t, "from the start", entriesAfter(t, s, 0, math.MaxInt), all)
		equal(t, "from the tail", entriesAfter(t, s, floor, 2), all[:2])
		equal(t, "from an entry", entriesAfter(t, s, all[1].ID, 3), all[2:5])
		equal(t, "from the end", entriesAfter(t, s, last, 3), nil)

		tail := all[2050].ID
		must(t, s.Purge(t.Context(), tail))
		must(t, s.Purge(t.Context(), floor))
		want := store.Head{Floor: floor, Tail: tail, Last: last}
		equal(t, "purged head", head(t, s), want)
		equal(t, "from the start", entriesAfter(t, s, 0, 100), all[2051:])
		equal(t, "from the tail", entriesAfter(t, s, tail, 100), all[2051:])
		for _, cursor := range []uint64{1, floor, tail - 1, last + 1, math.MaxUint64} {
			_, h, err := s.Entries(t.Context(), cursor, 1)
			wantError(t, err, store.ErrCursor)
			equal(t, "head with the refusal", h, want)
		}

		must(t, s.Purge(t.Context(), math.MaxUint64))
		equal(t, "empty head", head(t, s), store.Head{Floor: floor, Tail: last, Last: last})
		more := appendEntries(t, s, 1)
		equal(t, "after a full purge", entriesAfter(t, s, last, 5), more)
	})
}

func TestSharedHeadIsNeverOlderThanTheCall(t *testing.T) {
	everywhere(t, func(t *testing.T, s *redis.Store) {
		var wg sync.WaitGroup
		for i := range 16 {
			wg.Go(func() {
				for range 20 {
					ids, appendErr := s.Append(t.Context(), [][]byte{{1}})
					res, err := s.Read(t.Context(), store.Query{Space: store.UserSpace(fmt.Sprint(i)), Records: []string{"a"}, Head: true})
					if appendErr != nil || err != nil || res.Head.Last < ids[0] {
						t.Errorf("appended %v (%v), then read %+v (%v)", ids, appendErr, res.Head, err)
						return
					}
				}
			})
		}
		wg.Wait()
		equal(t, "entries", len(entriesAfter(t, s, 0, 1000)), 16*20)
	})
}

func TestLostLogStartsAboveEveryEarlierID(t *testing.T) {
	server := redistest.Start(t)
	last := appendEntries(t, redistest.Open(t, server.URL()), 5)[4].ID
	server.Restart()
	s := redistest.Open(t, server.URL())
	if h := head(t, s); h.Floor <= last || h.Tail != h.Floor || h.Last != h.Floor {
		t.Fatalf("head %+v after id %d", h, last)
	}
	_, _, err := s.Entries(t.Context(), last, 1)
	wantError(t, err, store.ErrCursor)
}

func TestLostLogStartsHigherWhenTheClockIsBehind(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	const ahead = 1 << 52
	server.Do("hset", "t:log{catalog}", "floor", ahead, "tail", ahead, "last", ahead)
	equal(t, "id", appendEntries(t, s, 1)[0].ID, ahead+1)
	server.Do("flushall")
	equal(t, "floor", head(t, s).Floor, ahead+2)
}

func TestRolledBackCursorIsRefused(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	kept := appendEntries(t, s, 1)
	server.Do("save")
	lost := appendEntries(t, s, 1)[0].ID
	server.Restart()

	s = redistest.Open(t, server.URL())
	later := appendEntries(t, s, 3)
	_, _, err := s.Entries(t.Context(), lost, 10)
	wantError(t, err, store.ErrCursor)
	equal(t, "entries", entriesAfter(t, s, 0, 10), append(kept, later...))
}
