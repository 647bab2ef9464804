package redis

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Commit applies all of a change or, with a conflict, none of it.
func (s *Store) Commit(ctx context.Context, c store.Change) error {
	if err := c.Validate(); err != nil {
		return err
	}
	space := s.keys.of(c.Space)
	a, err := s.do(ctx, call{
		key:     space,
		args:    s.commitArgs(space, c),
		script:  commitScript,
		durable: c.Durable && s.settings.mode != modeEmbedded,
		weight:  s.weigh(c),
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

// weigh says what the loss of a change would mean. In a cluster, one master can
// lose the marks that let an event be purged while another keeps the purge.
func (s *Store) weigh(c store.Change) weight {
	switch {
	case c.Final, c.Durable && s.settings.mode == modeCluster && c.Space != store.Catalog:
		return final
	case c.Durable, c.Noted:
		return noted
	}
	return ordinary
}

// A commit collects the keys and arguments of commit.lua.
type commit struct {
	space      string
	keys, args []any
}

var idleCommits = sync.Pool{New: func() any { return new(commit) }}

// write adds a Redis command on a record or an index.
func (w *commit) write(name string, command any, args ...any) {
	w.keys = append(w.keys, w.space+name)
	w.args = append(append(w.args, len(args), command), args...)
}

func (s *Store) commitArgs(space string, c store.Change) []any {
	w := idleCommits.Get().(*commit)
	defer idleCommits.Put(w)
	w.space, w.keys, w.args = space, w.keys[:0], w.args[:0]

	versions := make([]byte, 0, versionSize*(2+len(c.Expect)))
	versions = appendVersion(versions, c.ID)
	for _, e := range c.Expect {
		w.keys = append(w.keys, space+e.Name)
		versions = appendVersion(versions, e.Version)
	}
	if s.settings.mode == modeCluster || c.Urgent {
		// In a slot that is moving, Redis aborts a script that touches a key it
		// has just emptied. Naming a missing key gets it refused at the start.
		// An urgent change needs such a key too.
		w.keys = append(w.keys, s.keys.absent(space))
		versions = appendVersion(versions, 0)
	}
	w.args = append(w.args, versions, len(c.Puts), c.Urgent)
	for _, p := range c.Puts {
		w.put(c.ID, p)
	}
	for _, name := range c.Deletes {
		w.write(name, "UNLINK")
	}
	for _, t := range c.Trims {
		w.write(t.Index, "ZREMRANGEBYLEX", "["+t.From, "("+t.To)
	}
	for _, m := range c.Removes {
		w.write(m.Index, "ZREM", m.Value)
	}
	for _, limit := range c.Caps {
		low, high := prefixBounds(limit.Prefix)
		w.write(limit.Index, "cap", high, low, limit.Keep)
	}
	w.addMembers(c.Adds)
	if c.Announce {
		w.keys, w.args = append(w.keys, s.keys.log), append(w.args, 2, "HSET", "catalog", uint64(c.ID))
	}
	return append(append(commitScript.command(len(w.keys), len(w.args)), w.keys...), w.args...)
}

func (w *commit) put(version store.Version, p store.Put) {
	value := append(appendVersion(make([]byte, 0, versionSize+len(p.Data)), version), p.Data...)
	switch p.TTL {
	case store.Forever:
		w.write(p.Name, "SET", value)
	case store.KeepTTL:
		w.write(p.Name, "SET", value, "KEEPTTL")
	default:
		w.write(p.Name, "SET", value, "PX", milliseconds(p.TTL))
	}
}

// addMembers writes each run of members of one index with one command.
func (w *commit) addMembers(members []store.Member) {
	const maxRun = 250 // Lua's stack limits a command's arguments.
	for len(members) > 0 {
		index, ttl := members[0].Index, store.Forever
		args := make([]any, 0, 8)
		for len(members) > 0 && members[0].Index == index && len(args) < 2*maxRun {
			args, ttl = append(args, "0", members[0].Value), max(ttl, members[0].TTL)
			members = members[1:]
		}
		w.write(index, "ZADD", args...)
		if ttl != store.Forever {
			w.write(index, "extend", milliseconds(ttl))
		}
	}
}

// milliseconds rounds up, to a lifetime that Redis accepts.
func milliseconds(d time.Duration) int64 { return max((d-1).Milliseconds()+1, 1) }
