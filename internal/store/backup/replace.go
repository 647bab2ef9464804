package backup

import (
	"context"
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/tenure-oidc/tenure/internal/store"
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
			member, err := store.Encode(store.Superseded{Space: c.Space, Name: []byte(p.Name), Data: p.Data})
			if err != nil {
				return err
			}
			changes = append(changes, store.Change{Space: store.RestoreSpace, Adds: []store.Member{{Index: store.SupersededIndex, Value: string(member)}}})
		}
		return nil
	})
	return changes, err
}
