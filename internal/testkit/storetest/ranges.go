package storetest

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store"
)

// model is an index and its records, kept the plain way.
type model struct {
	members map[string]bool
	records map[string]store.Record
}

func (m model) apply(c store.Change) {
	for _, p := range c.Puts {
		m.records[p.Name] = store.Record{Version: c.ID, Data: string(p.Data)}
	}
	for _, t := range c.Trims {
		maps.DeleteFunc(m.members, func(v string, _ bool) bool { return t.From <= v && v < t.To })
	}
	for _, r := range c.Removes {
		delete(m.members, r.Value)
	}
	for _, limit := range c.Caps {
		under := m.page(store.Range{Prefix: limit.Prefix, Keep: limit.Keep, Limit: math.MaxInt})
		for _, v := range under.Members {
			delete(m.members, v)
			delete(m.records, store.Named(v))
		}
	}
	for _, a := range c.Adds {
		m.members[a.Value] = true
	}
}

func (m model) page(r store.Range) (p store.Page) {
	under := slices.DeleteFunc(slices.Sorted(maps.Keys(m.members)), func(v string) bool { return !strings.HasPrefix(v, r.Prefix) })
	if r.Count {
		p.Total = len(under)
	}
	under = under[:max(len(under)-r.Keep, 0)]
	if r.Reverse {
		slices.Reverse(under)
	}
	for _, v := range under {
		passed := r.After != "" && (v == r.After || v < r.After != r.Reverse)
		if passed || len(p.Members) == r.Limit {
			continue
		}
		p.Members = append(p.Members, v)
		if r.Load {
			p.Records = append(p.Records, m.records[store.Named(v)])
		}
	}
	return p
}

func rangesAgreeWithAModel(t *testing.T, s Store) {
	random := rand.New(rand.NewPCG(1, 2))
	text := func(longest int) string {
		b := make([]byte, random.IntN(longest+1))
		for i := range b {
			b[i] = "\x00\n(a\xfe\xff"[random.IntN(6)]
		}
		return string(b)
	}
	chance := func(n int) bool { return random.IntN(n) == 0 }
	m := model{map[string]bool{}, map[string]store.Record{}}
	for range 200 {
		c := store.Change{Puts: Put("a"+text(1), "data"), Removes: []store.Member{{Index: "i", Value: text(2)}}}
		for range 3 {
			c.Adds = append(c.Adds, store.Member{Index: "i", Value: text(4)})
		}
		if chance(10) {
			c.Trims = []store.Trim{{Index: "i", From: text(2), To: text(2)}}
		}
		if chance(10) {
			c.Caps = []store.Cap{{Index: "i", Prefix: text(2), Keep: random.IntN(8)}}
		}
		c.ID = Commit(t, s, c)
		m.apply(c)

		q := store.Query{Space: Space}
		for range 5 {
			r := store.Range{Index: "i", Prefix: text(2), Limit: []int{0, 1, 4, math.MaxInt}[random.IntN(4)], Count: chance(2), Load: chance(2)}
			if chance(4) {
				r.Keep = 1 + random.IntN(4)
			} else {
				r.After, r.Reverse = text(3), chance(2)
			}
			q.Ranges = append(q.Ranges, r)
		}
		res, err := s.Read(t.Context(), q)
		Must(t, err)
		for i, r := range q.Ranges {
			Equal(t, fmt.Sprintf("%#v", r), res.Pages[i], m.page(r))
		}
	}
}
