package directory

import (
	"cmp"
	"context"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

const (
	defaultLimit = 50
	maxLimit     = 1000
	batchSize    = 500 // index members a read, and events a write
	parallelism  = 16  // calls to the store that one operation has in flight
)

// A Query asks for one page of a list.
type Query struct {
	// Search keeps the entries whose id, email or name starts with it, in any case.
	Search string
	Cursor string
	Limit  int
}

func (q Query) limit() int { return min(cmp.Or(max(q.Limit, 0), defaultLimit), maxLimit) }

// after returns the index member that the cursor stands for.
func (q Query) after(prefix string) (string, error) {
	member, err := base64.RawURLEncoding.DecodeString(q.Cursor)
	if err != nil || q.Cursor != "" && !strings.HasPrefix(string(member), prefix) {
		return "", refuse(ErrInvalid, "the cursor is not from this list: start again without it")
	}
	return string(member), nil
}

func cursor(member string) string { return base64.RawURLEncoding.EncodeToString([]byte(member)) }

// A listing is a set of indexes that are read as one.
type listing[T any] struct {
	space   store.Space
	indexes []string
	prefix  string
	// implied are members under the prefix that no index holds.
	implied []string
	// load returns an item and the entries that it has now: none, if it is gone.
	load func(ctx context.Context, id string) (T, []entry, error)
}

func (l listing[T]) page(ctx context.Context, s *shared, q Query) (items []T, next string, err error) {
	after, err := q.after(l.prefix)
	if err != nil {
		return nil, "", err
	}
	for {
		// One more than is needed shows whether there is a next page.
		want := q.limit() + 1 - len(items)
		members, err := l.scan(ctx, s, after, want)
		if err != nil {
			return nil, "", err
		}
		loaded, err := l.loadAll(ctx, members)
		if err != nil {
			return nil, "", err
		}
		for i, item := range loaded {
			if item != nil && len(items) == q.limit() {
				return items, cursor(after), nil
			}
			if after = members[i]; item != nil {
				items = append(items, *item)
			}
		}
		if len(members) < want {
			return items, "", nil
		}
	}
}

func (l listing[T]) scan(ctx context.Context, s *shared, after string, limit int) (members []string, err error) {
	var ranges []store.Range
	for _, index := range l.indexes {
		ranges = append(ranges, store.Range{Index: index, Prefix: l.prefix, After: after, Limit: limit})
	}
	members, err = s.members(ctx, l.space, ranges...)
	for _, member := range l.implied {
		if member > after {
			members = append(members, member)
		}
	}
	slices.Sort(members)
	members = slices.Compact(members)
	return members[:min(limit, len(members))], err
}

// loadAll leaves nil for a member that is stale, or is not its item's first
// match: so an item found by both name and email is listed once.
func (l listing[T]) loadAll(ctx context.Context, members []string) ([]*T, error) {
	items := make([]*T, len(members))
	err := parallel.Each(ctx, parallelism, members, func(i int, member string) error {
		item, entries, err := l.load(ctx, idOf(member))
		var matches []string
		for _, e := range entries {
			if slices.Contains(l.indexes, e.index) && strings.HasPrefix(e.member(), l.prefix) {
				matches = append(matches, e.member())
			}
		}
		if len(matches) > 0 && slices.Min(matches) == member {
			items[i] = &item
		}
		return err
	})
	return items, err
}
