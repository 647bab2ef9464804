package store_test

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

func TestConcurrentUpdatesOnTwoNodesLoseNothing(t *testing.T) {
	backend := redistest.New(t)
	nodes := []*store.DB{store.New(backend), store.New(backend)}
	var wg sync.WaitGroup
	for i := range 64 {
		wg.Go(func() {
			err := nodes[i%2].Update(t.Context(), "s", func(tx *store.Tx) error {
				var n int
				_, err := tx.Get(t.Context(), "n", &n)
				tx.Put("n", n+1, store.Forever)
				return err
			})
			if err != nil {
				t.Error(err)
			}
		})
	}
	wg.Wait()
	var n int
	if _, err := nodes[0].Get(t.Context(), "s", "n", &n); err != nil || n != 64 {
		t.Errorf("counted to %d, %v", n, err)
	}
}

func TestTextThatIsNotUTF8ReadsBack(t *testing.T) {
	const written = "Mozilla\xff"
	data, err := store.Encode(written)
	if err != nil {
		t.Fatal(err)
	}
	var read string
	if err := store.Decode(data, &read); err != nil || read != written {
		t.Errorf("read %q, %v", read, err)
	}
}

func TestFreshRerunsWhatBeganWithStaleCaches(t *testing.T) {
	backend := redistest.New(t)
	db, other := store.New(backend), store.New(backend)
	var cached store.Version
	db.Watch(func(_ context.Context, head store.Head) error {
		cached = head.Catalog
		return nil
	})
	for name, then := range map[string]func(context.Context, store.Version) error{
		"nothing": func(context.Context, store.Version) error { return nil },
		"a blind write": func(ctx context.Context, saw store.Version) error {
			return db.Update(ctx, "s", func(tx *store.Tx) error {
				tx.Add("saw", store.Rank(time.UnixMilli(int64(saw>>20))), store.Forever)
				return nil
			})
		},
	} {
		if err := other.Update(t.Context(), store.Catalog, func(tx *store.Tx) error { tx.Announce(); return nil }); err != nil {
			t.Fatal(err)
		}
		head, _ := other.Sync(t.Context())
		var saw store.Version
		err := db.Fresh(t.Context(), func(ctx context.Context) error {
			saw = cached
			return then(ctx, saw)
		})
		if err != nil || saw != head.Catalog {
			t.Errorf("%s: decided on a stale cache: %v", name, err)
		}
	}
	if page, err := db.Page(t.Context(), "s", store.Range{Index: "saw", Count: true}); err != nil || page.Total != 1 {
		t.Errorf("%d runs wrote, %v", page.Total, err)
	}
}

func TestALeaseKeepsOthersOutUntilItsWorkEnds(t *testing.T) {
	db := store.New(redistest.New(t))
	ran := errors.New("ran")
	try := func(ctx context.Context) error {
		return db.Exclusively(ctx, "s", "job", func(context.Context) error { return ran })
	}
	if err := db.Exclusively(t.Context(), "s", "job", try); err != nil {
		t.Errorf("while held: %v", err)
	}
	if err := try(t.Context()); !errors.Is(err, ran) {
		t.Errorf("once released: %v", err)
	}
}

func TestStampedTimesReadBackExactly(t *testing.T) {
	for i := range 1000 {
		want := store.Stamp(time.Unix(2_000_000_000, int64(i)*1_000_003))
		var got time.Time
		data, _ := store.Encode(want)
		if err := store.Decode(data, &got); err != nil || got != want {
			t.Fatalf("%v came back as %v, %v", want, got, err)
		}
	}
}

func TestAnUnknownFormatIsRefused(t *testing.T) {
	data, _ := store.Encode(1)
	data[0]++
	if err := store.Decode(data, new(int)); err == nil {
		t.Error("decoded")
	}
}
