// Package parallel overlaps calls that spend their time waiting for the store.
package parallel

import (
	"cmp"
	"context"

	"golang.org/x/sync/errgroup"
)

// Each calls fn for every item, at most limit at once, and returns the first
// error. After one fails or ctx ends it stops starting calls, and lets those
// under way finish.
func Each[T any](ctx context.Context, limit int, items []T, fn func(i int, item T) error) error {
	group, going := errgroup.WithContext(ctx)
	group.SetLimit(limit)
	for i := 0; i < len(items) && going.Err() == nil; i++ {
		group.Go(func() error { return fn(i, items[i]) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}
