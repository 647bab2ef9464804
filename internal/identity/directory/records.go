package directory

import (
	"context"

	"github.com/tenure-oidc/tenure/internal/store"
)

// get reads a record in an update. It returns nil if there is none.
func get[T any](ctx context.Context, s *shared, tx *store.Tx, name string) (*T, error) {
	if err := s.Fetch(ctx, tx, store.Query{Records: []string{name}}); err != nil {
		return nil, err
	}
	v := new(T)
	if found, err := tx.Get(ctx, name, v); err != nil || !found {
		return nil, err
	}
	return v, nil
}

// find is get outside an update.
func find[T any](ctx context.Context, s *shared, space store.Space, name string) (*T, error) {
	found, err := findAll[T](ctx, s, space, []string{name})
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}

// findAll returns those of the records that exist.
func findAll[T any](ctx context.Context, s *shared, space store.Space, names []string) (found []*T, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	res, err := s.read(ctx, store.Query{Space: space, Records: names})
	if err != nil {
		return nil, err
	}
	for _, record := range res.Records {
		if record.Version == 0 {
			continue
		}
		v := new(T)
		if err := store.Decode(record.Data, v); err != nil {
			return nil, err
		}
		found = append(found, v)
	}
	return found, nil
}

// members returns one page of each range, end to end.
func (s *shared) members(ctx context.Context, space store.Space, ranges ...store.Range) (members []string, err error) {
	res, err := s.read(ctx, store.Query{Space: space, Ranges: ranges})
	for _, page := range res.Pages {
		members = append(members, page.Members...)
	}
	return members, err
}

// idsUnder returns the ids in all entries of an index that start with the
// prefix. Some may be of users who are gone.
func (s *shared) idsUnder(ctx context.Context, space store.Space, index, prefix string) (ids []string, err error) {
	r := store.Range{Index: index, Prefix: prefix, Limit: batchSize}
	for {
		members, err := s.members(ctx, space, r)
		if err != nil {
			return nil, err
		}
		for _, r.After = range members {
			ids = append(ids, idOf(r.After))
		}
		if len(members) < r.Limit {
			return ids, nil
		}
	}
}
