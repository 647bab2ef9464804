package redis

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Commit applies all of a change or, with a conflict, none of it.
func (s *Store) Commit(ctx context.Context, c store.Change) error {
	if c.Announce && c.Space != store.Catalog {
		return fmt.Errorf("a change to %q cannot announce: only the catalog is cached", c.Space)
	}
	if c.ID == 0 && (len(c.Puts) > 0 || c.Announce) {
		return errors.New("a change needs an id")
	}
	space := s.keys.of(c.Space)
	a, err := s.do(ctx, call{
		key:     space,
		args:    s.commitArgs(space, c),
		script:  commitScript,
		durable: c.Durable && s.settings.mode != modeEmbedded,
		// Unguarded, a repeat could undo a later announcement before a node saw it.
		once: c.Announce && len(c.Expect) == 0,
	})
	switch {
	case err != nil:
		return err
	case a.value == int64(1):
		return nil
	case a.resent:
		// The conflict may be with the change itself, so running the caller's
		// transaction again could apply it twice.
		return unavailable(errors.New("a reply was lost, and the change may have been applied"))
	default:
		return store.ErrConflict
	}
}

// writes collects the keys and arguments of commit.lua.
type writes struct{ keys, args []any }

func (w *writes) add(key string, command any, args ...any) {
	w.keys = append(w.keys, key)
	w.args = append(append(w.args, len(args), command), args...)
}

func (s *Store) commitArgs(space string, c store.Change) []any {
	count := len(c.Puts) + len(c.Deletes) + len(c.Trims) + len(c.Removes) + 2*len(c.Adds) + 1
	w := writes{keys: commitScript.command(len(c.Expect)+count, 3+5*count), args: make([]any, 0, 3+5*count)}
	header := len(w.keys)

	versions := make([]byte, 0, versionSize*len(c.Expect))
	for _, e := range c.Expect {
		w.keys = append(w.keys, space+e.Name)
		versions = appendVersion(versions, e.Version)
	}
	if s.settings.mode == modeCluster {
		// In a slot that is moving, Redis aborts a script that touches a key it
		// has just emptied. Naming a missing key gets it refused at the start.
		w.keys = append(w.keys, s.keys.absent(space))
		versions = appendVersion(versions, 0)
	}
	w.args = append(w.args, appendVersion(nil, c.ID), versions, len(c.Puts))
	for _, p := range c.Puts {
		w.put(space+p.Name, c.ID, p)
	}
	for _, name := range c.Deletes {
		w.add(space+name, "UNLINK")
	}
	for _, t := range c.Trims {
		w.add(space+t.Index, "ZREMRANGEBYLEX", "["+t.From, "("+t.To)
	}
	for _, m := range c.Removes {
		w.add(space+m.Index, "ZREM", m.Value)
	}
	w.addMembers(space, c.Adds)
	if c.Announce {
		w.add(s.keys.log, "HSET", "catalog", uint64(c.ID))
	}
	w.keys[header-1] = len(w.keys) - header
	return append(w.keys, w.args...)
}

func (w *writes) put(key string, version store.Version, p store.Put) {
	value := append(appendVersion(make([]byte, 0, versionSize+len(p.Data)), version), p.Data...)
	switch p.TTL {
	case store.Forever:
		w.add(key, "SET", value)
	case store.KeepTTL:
		w.add(key, "SET", value, "KEEPTTL")
	default:
		w.add(key, "SET", value, "PX", milliseconds(p.TTL))
	}
}

// addMembers writes each run of members of one index with one command.
func (w *writes) addMembers(space string, members []store.Member) {
	const maxRun = 250 // Lua's stack limits a command's arguments.
	for len(members) > 0 {
		index, ttl := members[0].Index, store.Forever
		args := make([]any, 0, 8)
		for len(members) > 0 && members[0].Index == index && len(args) < 2*maxRun {
			args, ttl = append(args, "0", members[0].Value), max(ttl, members[0].TTL)
			members = members[1:]
		}
		key := space + index
		w.add(key, "ZADD", args...)
		if ttl != store.Forever {
			w.add(key, "PEXPIRE", milliseconds(ttl))
		}
	}
}

// milliseconds rounds up, to a lifetime that Redis accepts.
func milliseconds(d time.Duration) int64 { return max((d-1).Milliseconds()+1, 1) }
