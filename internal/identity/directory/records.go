package directory

import (
	"context"
	"slices"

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
	for batch := range slices.Chunk(names, batchSize) {
		res, err := s.read(ctx, store.Query{Space: space, Records: batch})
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
	return s.idsIn(ctx, space, []store.Range{{Index: index, Prefix: prefix, Limit: batchSize}})
}

// idsOf returns the ids that an index holds for any of the terms.
func (s *shared) idsOf(ctx context.Context, space store.Space, index string, terms []string) ([]string, error) {
	ranges := make([]store.Range, len(terms))
	for i, term := range terms {
		ranges[i] = store.Range{Index: index, Prefix: term + "\x00", Limit: batchSize}
	}
	return s.idsIn(ctx, space, ranges)
}

// idsIn reads ranges to their ends, many in one round trip.
func (s *shared) idsIn(ctx context.Context, space store.Space, ranges []store.Range) (ids []string, err error) {
	const perRead = 100
	for len(ranges) > 0 {
		batch := ranges[:min(len(ranges), perRead)]
		ranges = ranges[len(batch):]
		res, err := s.read(ctx, store.Query{Space: space, Ranges: batch})
		if err != nil {
			return nil, err
		}
		for i, page := range res.Pages {
			rest := batch[i]
			for _, rest.After = range page.Members {
				ids = append(ids, idOf(rest.After))
			}
			if len(page.Members) == rest.Limit {
				ranges = append(ranges, rest)
			}
		}
	}
	return ids, nil
}
