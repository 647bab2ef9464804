package scim

import (
	"context"
	"crypto/rand"
	"errors"
	"maps"
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

const (
	// unsyncedIndex lists the users whose groups the directory has yet to hear.
	// They are marked in the commit that changes the group, so a crash loses none.
	unsyncedIndex = "unsynced"
	// mappingRecord is the group_map under which memberships were last synced.
	mappingRecord = "mapping"

	parallelism = 16
)

// markUnsynced adds a mark of its own, which a sync already under way cannot clear.
func markUnsynced(tx *store.Tx, user string) {
	tx.Add(unsyncedIndex, pair(rand.Text()[:10], user), store.Forever)
}

func (t *tenant) markMembers(ctx context.Context, tx *store.Tx, group string) ([]string, error) {
	members, err := t.members(ctx, group, nil)
	for _, user := range members {
		markUnsynced(tx, user)
	}
	return members, err
}

// syncMembers passes on the memberships of all marked users.
func (t *tenant) syncMembers(ctx context.Context) error {
	ctx = store.Urgent(ctx) // The change is made, and may have removed members.
	for {
		page, err := t.DB.Page(ctx, t.space, store.Range{Index: unsyncedIndex, Limit: batchSize})
		if err != nil || len(page.Members) == 0 {
			return err
		}
		err = parallel.Each(ctx, parallelism, page.Members, func(_ int, mark string) error { return t.syncUser(ctx, store.Named(mark)) })
		if err != nil {
			return err
		}
		err = t.DB.Update(ctx, t.space, func(tx *store.Tx) error {
			for _, mark := range page.Members {
				tx.Remove(unsyncedIndex, mark)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
}

// syncUser looks again after writing, or it could undo a newer sync with what it read before.
func (t *tenant) syncUser(ctx context.Context, id string) error {
	var written []string
	for first := true; ; first = false {
		names, err := t.groupNames(ctx, id)
		if err != nil || !first && slices.Equal(names, written) {
			return err
		}
		err = t.People.ProvisionGroups(ctx, t.upstream, id, names)
		if errors.Is(err, store.ErrNotFound) {
			return nil
		}
		if err != nil {
			return err
		}
		written = names
	}
}

func (t *tenant) groupNames(ctx context.Context, user string) (names []string, err error) {
	ids, err := t.paired(ctx, groupsOfIndex, user)
	if err != nil {
		return nil, err
	}
	groups, err := t.groups.findAll(ctx, t.DB.Begin(t.space), ids)
	for _, group := range groups {
		names = append(names, group.names()...)
	}
	return names, err
}

// remap applies a changed group_map at start-up. No login would, and the client
// has no reason to send anything again.
func (t *tenant) remap(ctx context.Context) error {
	err := t.DB.Update(ctx, t.space, func(tx *store.Tx) error {
		var before map[string]string
		after := t.upstream.GroupMap
		if _, err := tx.Get(ctx, mappingRecord, &before); err != nil || maps.Equal(before, after) {
			return err
		}
		ids, err := t.ids(ctx, t.groups.index(), "", -1)
		if err != nil {
			return err
		}
		groups, err := t.groups.findAll(ctx, t.DB.Begin(t.space), ids)
		for i := 0; err == nil && i < len(groups); i++ {
			if slices.ContainsFunc(groups[i].names(), func(name string) bool { return before[name] != after[name] }) {
				_, err = t.markMembers(ctx, tx, groups[i].id)
			}
		}
		tx.Put(mappingRecord, after, store.Forever)
		return err
	})
	if err != nil {
		return err
	}
	return t.syncMembers(ctx)
}
