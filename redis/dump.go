package redis

import (
	"context"
	"errors"
	"maps"
	"strings"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// scanStep is how many keys or members one command visits.
const scanStep = 1000

// Dump visits everything but the log, as changes that would write it again.
// Each holds one record or a stretch of one index, and may come twice. Records
// come first: writers add to an index before they write what it names, so the
// indexes are complete even while nodes run.
func (s *Store) Dump(ctx context.Context, visit func(store.Change) error) error {
	before, err := s.slotOwners(ctx)
	if err != nil {
		return err
	}
	if err := s.scan(ctx, "string", func(conn *goredis.Conn, keys []string) error {
		return s.dumpRecords(ctx, conn, keys, visit)
	}); err != nil {
		return err
	}
	if err := s.scan(ctx, "zset", func(conn *goredis.Conn, keys []string) error {
		return s.dumpIndexes(ctx, conn, keys, visit)
	}); err != nil {
		return err
	}
	after, err := s.slotOwners(ctx)
	if err == nil && !maps.Equal(before, after) {
		return errResharding
	}
	return err
}

var errResharding = unavailable(errors.New("the cluster is moving slots, so keys could be missed: try again afterwards"))

// slotOwners returns the slots of each master of a cluster, as it sees them.
func (s *Store) slotOwners(ctx context.Context) (map[string]string, error) {
	owners := map[string]string{}
	if s.settings.mode != modeCluster {
		return owners, nil
	}
	return owners, s.eachMaster(ctx, func(ctx context.Context, master *goredis.Client) error {
		nodes, err := master.ClusterNodes(ctx).Result()
		if err != nil {
			return unavailable(err)
		}
		_, self, _ := strings.Cut(nodes, "myself,")
		self, _, _ = strings.Cut(self, "\n")
		_, slots, _ := strings.Cut(self, "connected")
		if strings.Contains(slots, "[") {
			return errResharding
		}
		owners[master.Options().Addr] = slots
		return nil
	})
}

// scan visits the keys of records and indexes; of one Redis type, if given.
func (s *Store) scan(ctx context.Context, kind string, visit func(*goredis.Conn, []string) error) error {
	return s.eachMaster(ctx, func(ctx context.Context, master *goredis.Client) error {
		conn := master.Conn() // A cursor must not be carried over a failover.
		defer conn.Close()
		for cursor := uint64(0); ; {
			keys, next, err := conn.ScanType(ctx, cursor, s.keys.prefix+"*", scanStep, kind).Result()
			if err != nil {
				return unavailable(err)
			}
			if err := visit(conn, keys); err != nil || next == 0 {
				return err
			}
			cursor = next
		}
	})
}

// readEach runs a command on each key, and reads its lifetime. It skips keys
// that have gone since they were listed.
func readEach(ctx context.Context, conn *goredis.Conn, keys []string, command func(key string) []any,
	visit func(key string, value any, ttl time.Duration) error,
) error {
	pipe := conn.Pipeline()
	values, ttls := make([]*goredis.Cmd, len(keys)), make([]*goredis.Cmd, len(keys))
	for i, key := range keys {
		values[i], ttls[i] = pipe.Do(ctx, command(key)...), pipe.Do(ctx, "pttl", key)
	}
	if err := exec(ctx, pipe); err != nil {
		return unavailable(err)
	}
	for i, key := range keys {
		const forever, gone = -1, -2
		ms, err := ttls[i].Int64()
		if errors.Is(values[i].Err(), goredis.Nil) || ms == gone {
			continue
		}
		if err := errors.Join(err, values[i].Err()); err != nil {
			return unavailable(err)
		}
		ttl := store.Forever
		if ms != forever {
			ttl = time.Duration(max(ms, 1)) * time.Millisecond
		}
		if err := visit(key, values[i].Val(), ttl); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) dumpRecords(ctx context.Context, conn *goredis.Conn, keys []string, visit func(store.Change) error) error {
	get := func(key string) []any { return []any{"get", key} }
	return readEach(ctx, conn, keys, get, func(key string, value any, ttl time.Duration) error {
		records, err := parseRecords([]any{value})
		if err != nil {
			return err
		}
		space, name := s.keys.split(key)
		return visit(store.Change{Space: space, Puts: []store.Put{{Name: name, Data: []byte(records[0].Data), TTL: ttl}}})
	})
}

func (s *Store) dumpIndexes(ctx context.Context, conn *goredis.Conn, keys []string, visit func(store.Change) error) error {
	from := func(key, start string) []any { return []any{"zrangebylex", key, start, "+", "limit", 0, scanStep} }
	first := func(key string) []any { return from(key, "-") }
	return readEach(ctx, conn, keys, first, func(key string, reply any, ttl time.Duration) (err error) {
		space, name := s.keys.split(key)
		for members := parseStrings(reply); len(members) > 0; members = parseStrings(reply) {
			c := store.Change{Space: space}
			for _, m := range members {
				c.Adds = append(c.Adds, store.Member{Index: name, Value: m, TTL: ttl})
			}
			if err := visit(c); err != nil || len(members) < scanStep {
				return err
			}
			if reply, err = conn.Do(ctx, from(key, "("+members[len(members)-1])...).Result(); err != nil {
				return unavailable(err)
			}
		}
		return nil
	})
}

// Erase deletes everything under the store's prefix, and puts the log out of
// service until Reopen. No node starts or answers in the meantime, so none can
// act on half a restore.
func (s *Store) Erase(ctx context.Context) error {
	if _, err := s.onLog(ctx, "close", 0, 0); err != nil {
		return err
	}
	return s.deleteItems(ctx)
}

// deleteItems deletes every record and index.
func (s *Store) deleteItems(ctx context.Context) error {
	return s.scan(ctx, "", func(conn *goredis.Conn, keys []string) error {
		pipe := conn.Pipeline()
		for _, key := range keys {
			pipe.Unlink(ctx, key)
		}
		if _, err := pipe.Exec(ctx); err != nil {
			return unavailable(err)
		}
		return nil
	})
}

// Reopen follows Erase with a new log, whose floor is above the given id.
func (s *Store) Reopen(ctx context.Context, above uint64) error {
	s.saw(min(above, idLimit/2))
	_, err := s.onLog(ctx, "reopen", 0, 0)
	return err
}
