package directory

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/store"
)

// An entry makes an id findable by a term.
type entry struct{ index, term, id string }

// member leaves the id out where it is the term, as it mostly is among ids.
func (e entry) member() string {
	if e.id == e.term {
		return e.term + "\x00"
	}
	return e.term + "\x00" + e.id
}

func idOf(member string) string {
	term, id, _ := strings.Cut(member, "\x00")
	return cmp.Or(id, term)
}

func (e entry) add(tx *store.Tx) {
	if !e.implied() {
		tx.Add(e.index, e.member(), store.Forever)
	}
}

func swapEntries(tx *store.Tx, remove, add []entry) {
	for _, e := range remove {
		tx.Remove(e.index, e.member())
	}
	for _, e := range add {
		e.add(tx)
	}
}

// replaceEntries makes the indexes hold next in place of old.
func replaceEntries(tx *store.Tx, old, next []entry) {
	swapEntries(tx, without(old, next), without(next, old))
}

// without returns the items of a that b lacks. Unlike sets.Minus it suits long lists, such as a role's users.
func without[T comparable](a, b []T) []T {
	skip := make(map[T]bool, len(b))
	for _, item := range b {
		skip[item] = true
	}
	return slices.DeleteFunc(slices.Clone(a), func(item T) bool { return skip[item] })
}

func sortedSet(list []string) []string { return slices.Compact(slices.Sorted(slices.Values(list))) }
