package backup

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tenure-oidc/tenure/internal/store"
)

// ErrNotEmpty refuses an import that would mix two sets of data.
var ErrNotEmpty = errors.New("the store is not empty: import into an empty one, or use --replace to delete what it holds")

// writers is how many commits are under way at once, to fill the pipelines.
const writers = 128

// Import restores an export. It checks all of the file before it changes
// anything, and no node serves from the store until all of it is written.
func Import(ctx context.Context, into Store, r io.Reader, opts Options) (Summary, error) {
	opts = opts.withDefaults()
	open, err := rereadable(r)
	if err != nil {
		return Summary{}, err
	}
	var sum Summary
	records := exported{}
	h, err := readFile(open(), func(it item) error {
		if sum.Items++; opts.Replace {
			records.add(it)
		}
		return ctx.Err()
	})
	if err != nil {
		return Summary{}, err
	}
	sum.ExportedAt = h.ExportedAt
	if !opts.Replace {
		if empty, err := IsEmpty(ctx, into); err != nil || !empty {
			return Summary{}, cmp.Or(err, ErrNotEmpty)
		}
	}
	var leftovers []store.Change
	leftovers, sum.Unread = records.leftovers(ctx, into) // A damaged store must not stop its own replacement.
	if err := ctx.Err(); err != nil {
		return Summary{}, err
	}
	if err := into.Erase(context.WithoutCancel(ctx)); err != nil { // Half an erasure would lose bars.
		return Summary{}, err
	}
	// Ids follow the clock in microseconds, and the new server's may be behind.
	above := max(h.LastEvent, uint64(max(opts.Now().UnixMicro(), 0)))
	// The leftovers go first, so that the next import finds them if this one is cut short.
	kept, err := keep(ctx, into, leftovers)
	if err == nil {
		err = restore(ctx, into, open(), sum.Items, kept, opts)
	}
	if err != nil {
		return Summary{}, abandon(ctx, into, above, opts, err)
	}
	return sum, into.Reopen(ctx, above)
}

// rereadable returns a way to read r more than once. A pipe is kept in memory.
func rereadable(r io.Reader) (func() io.Reader, error) {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if size, err := file.Seek(0, io.SeekEnd); err == nil {
			return func() io.Reader { return io.NewSectionReader(file, 0, size) }, nil
		}
	}
	data, err := io.ReadAll(r)
	return func() io.Reader { return bytes.NewReader(data) }, err
}

// restore writes the export's items, but for the records that were kept, which are newer.
func restore(ctx context.Context, into Store, r io.Reader, total int, kept map[place]bool, opts Options) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(writers)
	done := 0
	_, err := readFile(r, func(it item) error {
		done++
		opts.Progress(done, total)
		if kept[place{store.Space(it.Space), string(it.Name)}] {
			return ctx.Err()
		}
		ttl := store.Forever
		if !it.ExpiresAt.IsZero() {
			if ttl = it.ExpiresAt.Sub(opts.Now()); ttl <= 0 {
				return nil
			}
		}
		group.Go(func() error { return commit(ctx, into, it.change(ttl)) })
		return running.Err()
	})
	return cmp.Or(group.Wait(), err)
}

// commit is seen to its end, or it could land after abandon's clean-up.
func commit(ctx context.Context, into Store, c store.Change) error {
	c.ID, c.Durable = store.Version(rand.Uint64()|1), true //nolint:gosec // Unique is enough.
	return into.Commit(context.WithoutCancel(ctx), c)
}

// abandon leaves a store that was empty as it was. One whose data was replaced
// stays out of service: nodes would take it for new, and enrol everyone afresh.
func abandon(ctx context.Context, into Store, above uint64, opts Options, cause error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	if !opts.Replace && into.Erase(ctx) == nil && into.Reopen(ctx, above) == nil {
		return fmt.Errorf("the import failed, and the store is empty again: %w", cause)
	}
	return fmt.Errorf("the import failed, and no node will serve from the store until one with --replace succeeds: %w", cause)
}
