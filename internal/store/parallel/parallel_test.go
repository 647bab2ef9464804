package parallel_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

func TestEachVisitsEveryItem(t *testing.T) {
	items, seen := []string{"a", "b", "c"}, make([]string, 3)
	err := parallel.Each(t.Context(), 2, items, func(i int, item string) error {
		seen[i] = item
		return nil
	})
	if err != nil || !slices.Equal(seen, items) {
		t.Errorf("saw %q, %v", seen, err)
	}
}

func TestEachStopsEarlyAndSaysWhy(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	broken := errors.New("broken")
	for _, c := range []struct {
		stop func() error
		want error
	}{
		{func() error { return broken }, broken},
		{func() error { cancel(); return nil }, context.Canceled},
	} {
		calls := 0
		err := parallel.Each(ctx, 1, make([]int, 100), func(int, int) error {
			calls++
			return c.stop()
		})
		// The second call may have been waiting for its turn.
		if !errors.Is(err, c.want) || calls > 2 {
			t.Errorf("%d calls and %v, want %v", calls, err, c.want)
		}
	}
}
