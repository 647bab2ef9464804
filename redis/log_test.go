package redis_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
)

func TestLostLogStartsAboveEveryEarlierID(t *testing.T) {
	server := redistest.Start(t)
	last := storetest.Append(t, redistest.Open(t, server.URL()), 5)[4].ID
	server.Restart()
	s := redistest.Open(t, server.URL())
	if h := storetest.Head(t, s); h.Floor <= last || h.Tail != h.Floor || h.Last != h.Floor {
		t.Fatalf("head %+v after id %d", h, last)
	}
	_, _, err := s.Entries(t.Context(), last, 1)
	storetest.WantError(t, err, store.ErrCursor)
}

func TestLostLogStartsHigherWhenTheClockIsBehind(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	const ahead = 1 << 52
	server.Do("hset", "t:log{catalog}", "floor", ahead, "tail", ahead, "last", ahead)
	storetest.Equal(t, "id", storetest.Append(t, s, 1)[0].ID, ahead+1)
	server.Do("flushall")
	storetest.Equal(t, "floor", storetest.Head(t, s).Floor, ahead+2)
}

func TestRolledBackCursorIsRefused(t *testing.T) {
	server := redistest.Start(t)
	s := redistest.Open(t, server.URL())
	kept := storetest.Append(t, s, 1)
	server.Do("save")
	lost := storetest.Append(t, s, 1)[0].ID
	server.Restart()

	s = redistest.Open(t, server.URL())
	later := storetest.Append(t, s, 3)
	_, _, err := s.Entries(t.Context(), lost, 10)
	storetest.WantError(t, err, store.ErrCursor)
	storetest.Equal(t, "entries", storetest.EntriesAfter(t, s, 0, 10), append(kept, later...))
}
