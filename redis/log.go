package redis

import (
	"context"
	"crypto/rand"
	"strconv"

	"github.com/tenure-oidc/tenure/internal/store"
)

const (
	idDigits = 16      // the width of an id in the log
	idLimit  = 1 << 53 // where Lua stops counting exactly
)

// Append adds entries to the log, waits for replicas, and returns their ids.
// With no entries, it confirms that the replicas have all earlier ones.
func (s *Store) Append(ctx context.Context, entries [][]byte) ([]uint64, error) {
	// The receipt outlasts the last moment at which the call can be sent again.
	args := append(logScript.command(2, 3+len(entries)), s.keys.log, s.keys.receipt+rand.Text(),
		"append", s.newest.Load(), milliseconds(3*s.settings.timeout))
	for _, entry := range entries {
		args = append(args, string(entry))
	}
	a, err := s.do(ctx, s.durableOnLog(args))
	if err != nil || len(entries) == 0 {
		return nil, err
	}
	text, _ := a.value.(string)
	first, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return nil, errMalformed
	}
	ids := make([]uint64, len(entries))
	for i := range ids {
		ids[i] = first + uint64(i)
	}
	s.saw(ids[len(ids)-1])
	return ids, nil
}

// Entries returns up to limit entries that follow the id after, and the head.
// The head comes with a refused cursor too.
func (s *Store) Entries(ctx context.Context, after uint64, limit int) ([]store.Entry, store.Head, error) {
	reply, err := s.onLog(ctx, "entries", after, limit)
	if err != nil {
		return nil, store.Head{}, err
	}
	parts, _ := reply.([]any)
	if len(parts) == 0 {
		return nil, store.Head{}, errMalformed
	}
	head := s.parseHead(parts[0])
	if len(parts) == 1 {
		return nil, head, store.ErrCursor
	}
	var entries []store.Entry
	for _, text := range parseStrings(parts[1]) {
		id, err := strconv.ParseUint(text[:min(idDigits, len(text))], 10, 64)
		if err != nil || len(text) < idDigits {
			return nil, store.Head{}, errMalformed
		}
		entries = append(entries, store.Entry{ID: id, Data: []byte(text[idDigits:])})
	}
	return entries, head, nil
}

// Purge drops the entries up to and including the id through, in steps short
// enough for Redis to serve others in between.
func (s *Store) Purge(ctx context.Context, through uint64) error {
	const step = 1000
	for {
		if dropped, err := s.onLog(ctx, "purge", through, step); err != nil || dropped != int64(step) {
			return err
		}
	}
}

// Void starts the log anew, which voids every token, unless its floor is above
// the id already. So any number of nodes can ask for it, and it happens once.
func (s *Store) Void(ctx context.Context, id uint64) error {
	args := append(logScript.command(1, 3), s.keys.log, "void", s.newest.Load(), min(id, idLimit/2))
	_, err := s.do(ctx, s.durableOnLog(args))
	return err
}

func (s *Store) durableOnLog(args []any) call {
	return call{key: s.keys.log, args: args, script: logScript, durable: s.settings.mode != modeEmbedded, weight: noted}
}

func (s *Store) onLog(ctx context.Context, operation string, id uint64, limit int) (any, error) {
	args := append(logScript.command(1, 4), s.keys.log, operation, s.newest.Load(), min(id, idLimit), limit)
	a, err := s.do(ctx, call{key: s.keys.log, args: args, script: logScript})
	return a.value, err
}

// parseHead reads floor, tail, last and catalog. Floor is zero if there is no log.
func (s *Store) parseHead(reply any) store.Head {
	var fields [4]uint64
	values, _ := reply.([]any)
	for i := range min(len(values), len(fields)) {
		if text, ok := values[i].(string); ok {
			fields[i], _ = strconv.ParseUint(text, 10, 64)
		}
	}
	s.saw(fields[2])
	return store.Head{Floor: fields[0], Tail: fields[1], Last: fields[2], Catalog: store.Version(fields[3])}
}

// saw remembers an id, so that later ones are higher even if the log is lost
// and the next server's clock is behind.
func (s *Store) saw(id uint64) {
	for newest := s.newest.Load(); id > newest && !s.newest.CompareAndSwap(newest, id); {
		newest = s.newest.Load()
	}
}
