package redistest

import (
	"context"
	"slices"

	goredis "github.com/redis/go-redis/v9"
)

// A Move takes a slot from one master of a cluster to the next, in the steps
// that redis-cli --cluster reshard takes.
type Move struct {
	slot     any
	from, to *Server
	masters  []*Server
}

// Masters returns the servers that run and are masters now.
func (g *Group) Masters() []*Server {
	return slices.DeleteFunc(slices.Clone(g.Servers), func(s *Server) bool { return s.Info("role") != "master" })
}

// Owner returns the master of a cluster that has the key's slot.
func (g *Group) Owner(key string) *Server {
	for _, s := range g.Masters() {
		if _, moved := goredis.IsMovedError(s.Client.Exists(context.Background(), key).Err()); !moved {
			return s
		}
	}
	g.Servers[0].t.Fatalf("no master has %q", key)
	return nil
}

// BeginMove marks the key's slot as moving.
func (g *Group) BeginMove(key string) *Move {
	m := &Move{from: g.Owner(key), masters: g.Masters()}
	m.slot = m.from.Do("cluster", "keyslot", key)
	m.to = m.masters[(slices.Index(m.masters, m.from)+1)%len(m.masters)]
	m.to.Do("cluster", "setslot", m.slot, "importing", m.from.ID())
	m.from.Do("cluster", "setslot", m.slot, "migrating", m.to.ID())
	return m
}

// Keys moves some of the slot's keys.
func (m *Move) Keys(keys ...any) {
	m.from.Do(append([]any{"migrate", "127.0.0.1", m.to.port, "", 0, 30_000, "keys"}, keys...)...)
}

// Finish moves the remaining keys, a few at a time, and hands the slot over.
func (m *Move) Finish() {
	for {
		keys, _ := m.from.Do("cluster", "getkeysinslot", m.slot, 10).([]any)
		if len(keys) == 0 {
			break
		}
		m.Keys(keys...)
	}
	for _, s := range append([]*Server{m.to, m.from}, m.masters...) {
		s.Do("cluster", "setslot", m.slot, "node", m.to.ID())
	}
}
