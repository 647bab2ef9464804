package filedb

import (
	"bytes"
	"cmp"
	"context"

	bolt "go.etcd.io/bbolt"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Read answers a query atomically.
func (s *Store) Read(ctx context.Context, q store.Query) (res store.Result, err error) {
	err = s.view(ctx, func(t *txn) error {
		if q.Head {
			if err := t.serving(); err != nil {
				return err
			}
			res.Head = t.state.head()
		}
		for _, name := range q.Records {
			res.Records = append(res.Records, t.record(q.Space, name))
		}
		for _, r := range q.Ranges {
			res.Pages = append(res.Pages, t.page(q.Space, r))
		}
		return nil
	})
	return res, err
}

// view runs fn on the file as it is now. A writer that has to map more of the
// file waits for fn, so fn must be brief.
func (s *Store) view(ctx context.Context, fn func(*txn) error) error {
	if err := ctx.Err(); err != nil {
		return unavailable(err)
	}
	var seen uint64
	err := s.guard(func() error {
		written := s.written.Load()
		return s.db.View(func(tx *bolt.Tx) error {
			t := begin(tx, s.now())
			if seen = t.state.Written; seen < written {
				panic("another program has overwritten it")
			}
			return fn(t)
		})
	})
	return cmp.Or(s.awaitDisk(ctx, seen), err)
}

func (t *txn) serving() error { return unavailable(t.state.Stage.Refusal()) }

func (t *txn) record(space store.Space, name string) store.Record {
	it, _ := t.live(keyOf(space, name), kindRecord)
	return store.Record{Version: store.Version(it.number), Data: string(it.data)}
}

func (t *txn) page(space store.Space, r store.Range) (page store.Page) {
	key := keyOf(space, r.Index)
	index, ok := t.live(key, kindIndex)
	if !ok {
		return page
	}
	limit := r.Limit
	if r.Count || r.Keep > 0 {
		total := t.count(key, index, r.Prefix)
		limit = min(limit, total-max(r.Keep, 0))
		if r.Count {
			page.Total = total
		}
	}
	from, to := key.under(r.Prefix)
	members := between
	if after := key.member(r.After); r.Reverse {
		members = backward
		if r.After != "" && bytes.Compare(after, to) < 0 {
			to = after
		}
	} else if r.After != "" && r.After >= r.Prefix {
		from = key.member(r.After + "\x00")
	}
	for _, member := range firstKeys(members(t.items, from, to), limit) {
		value := key.valueOf(member)
		page.Members = append(page.Members, value)
		if r.Load {
			page.Records = append(page.Records, t.record(space, store.Named(value)))
		}
	}
	return page
}

// count returns how many members of an index start with prefix.
func (t *txn) count(key itemKey, index item, prefix string) (n int) {
	if prefix == "" {
		return int(index.number) //nolint:gosec // No file holds that many.
	}
	from, to := key.under(prefix)
	for range between(t.items, from, to) {
		n++
	}
	return n
}

// under returns the bounds of the members that start with prefix.
func (k itemKey) under(prefix string) (from, to []byte) {
	from = k.member(prefix)
	to = bytes.Clone(from)
	for to[len(to)-1] == 0xff { // The m before the prefix ends this.
		to = to[:len(to)-1]
	}
	to[len(to)-1]++
	return from, to
}
