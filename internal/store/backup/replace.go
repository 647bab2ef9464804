package backup

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

// A digest stands for a record's place and contents.
type digest [16]byte

func digestOf(space store.Space, p store.Put) digest {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q%q%s", space, p.Name, p.Data))
	return digest(sum[:])
}

// exported is the set of an export's records that may hold a bar.
type exported map[digest]bool

func (e exported) add(it item) {
	c := it.change(store.Forever)
	for _, p := range c.Puts {
		if store.MayHoldBar(c.Space, p) {
			e[digestOf(c.Space, p)] = true
		}
	}
}

// leftovers returns the writes that keep what a store knows to be spent or
// barred, which may have happened after the export.
func (e exported) leftovers(ctx context.Context, from Store) (changes []store.Change, err error) {
	err = from.Dump(ctx, func(c store.Change) error {
		if c.Space == store.RestoreSpace { // No node has started since an earlier restore.
			changes = append(changes, c)
		}
		for _, p := range c.Puts {
			if strings.HasPrefix(p.Name, store.Lasting) {
				changes = append(changes, c)
			}
			if !store.MayHoldBar(c.Space, p) || e[digestOf(c.Space, p)] {
				continue
			}
			data, err := store.Encode(store.Superseded{Space: c.Space, Name: []byte(p.Name), Data: p.Data})
			if err != nil {
				return err
			}
			name := fmt.Sprintf("%x", digestOf(c.Space, p))
			changes = append(changes, store.Change{
				Space: store.RestoreSpace,
				Puts:  []store.Put{{Name: name, Data: data}},
				Adds:  []store.Member{{Index: store.SupersededIndex, Value: name}},
			})
		}
		return nil
	})
	return changes, err
}

// A place says which record is meant.
type place struct {
	space store.Space
	name  string
}

// keep writes the leftovers to the erased store, and returns which records they
// are. They exist nowhere else now, so neither an interrupt nor a full store stops it.
func keep(ctx context.Context, into Store, leftovers []store.Change) (map[place]bool, error) {
	kept := map[place]bool{}
	for _, c := range leftovers {
		for _, p := range c.Puts {
			kept[place{c.Space, p.Name}] = true
		}
	}
	return kept, parallel.Each(context.WithoutCancel(ctx), writers, leftovers, func(_ int, c store.Change) error {
		c.Urgent = true
		return commit(ctx, into, c)
	})
}
