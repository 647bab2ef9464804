package storetest

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
)

func logIsReadInOrderAndPurgedFromItsStart(t *testing.T, s Store) {
	floor := Head(t, s).Floor
	Equal(t, "new head", Head(t, s), store.Head{Floor: floor, Tail: floor, Last: floor})
	all := slices.Concat(Append(t, s, 3), Append(t, s, 0), Append(t, s, 2100))
	last := all[len(all)-1].ID
	if all[0].ID <= floor || all[3].ID <= all[2].ID || last >= 1<<53 {
		t.Fatalf("ids %d, %d, %d, %d after floor %d", all[0].ID, all[2].ID, all[3].ID, last, floor)
	}
	Equal(t, "from the start", EntriesAfter(t, s, 0, math.MaxInt), all)
	Equal(t, "from the tail", EntriesAfter(t, s, floor, 2), all[:2])
	Equal(t, "from an entry", EntriesAfter(t, s, all[1].ID, 3), all[2:5])
	Equal(t, "from the end", EntriesAfter(t, s, last, 3), nil)

	tail := all[2050].ID
	Must(t, s.Purge(t.Context(), tail))
	Must(t, s.Purge(t.Context(), floor))
	want := store.Head{Floor: floor, Tail: tail, Last: last}
	Equal(t, "purged head", Head(t, s), want)
	Equal(t, "from the start", EntriesAfter(t, s, 0, 100), all[2051:])
	Equal(t, "from the tail", EntriesAfter(t, s, tail, 100), all[2051:])
	for _, cursor := range []uint64{1, floor, tail - 1, last + 1, math.MaxUint64} {
		_, h, err := s.Entries(t.Context(), cursor, 1)
		WantError(t, err, store.ErrCursor)
		Equal(t, "head with the refusal", h, want)
	}

	Must(t, s.Purge(t.Context(), math.MaxUint64))
	Equal(t, "empty head", Head(t, s), store.Head{Floor: floor, Tail: last, Last: last})
	more := Append(t, s, 1)
	Equal(t, "after a full purge", EntriesAfter(t, s, last, 5), more)
}

func sharedHeadIsNeverOlderThanTheCall(t *testing.T, s Store) {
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
	Equal(t, "entries", len(EntriesAfter(t, s, 0, 1000)), 16*20)
}

func voidStartsTheLogAnewOnce(t *testing.T, s Store) {
	last := Append(t, s, 3)[2].ID
	Must(t, s.Void(t.Context(), last))
	h := Head(t, s)
	if h.Floor <= last || h.Tail != h.Floor || h.Last != h.Floor {
		t.Fatalf("head %+v after id %d", h, last)
	}
	kept := Append(t, s, 1)
	Must(t, s.Void(t.Context(), last))
	Equal(t, "entries", EntriesAfter(t, s, 0, 10), kept)
}
