package scim

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/elimity-com/scim"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/sets"
	"github.com/tenure-oidc/tenure/internal/store"
)

// Memberships are pairs in two indexes, so that changing one costs the same in a group of any size.
const (
	membersIndex  = "members"   // group, user
	groupsOfIndex = "groups-of" // user, group
)

func join(tx *store.Tx, group, user string) {
	tx.Add(membersIndex, pair(group, user), store.Forever)
	tx.Add(groupsOfIndex, pair(user, group), store.Forever)
}

func leave(tx *store.Tx, group, user string) {
	tx.Urgent()
	tx.Remove(membersIndex, pair(group, user))
	tx.Remove(groupsOfIndex, pair(user, group))
}

// membersNamed returns the members that a patch adds or removes one by one, or
// nil if it takes knowing them all.
func membersNamed(ops []scim.PatchOperation) []string {
	named := []string{}
	for _, op := range ops {
		if !strings.EqualFold(op.Path.AttributePath.AttributeName, "members") {
			continue
		}
		eq := equalities(op.Path.ValueExpression)
		switch {
		case op.Op == scim.PatchOperationReplace || subName(*op.Path) != "":
			return nil
		case op.Op == scim.PatchOperationRemove && len(eq) == 1 && strings.EqualFold(eq[0].AttributePath.AttributeName, "value"):
			named = append(named, operand(eq[0]))
		case op.Path.ValueExpression == nil && op.Value != nil:
			named = append(named, memberIDs(op.Value)...)
		default:
			return nil
		}
	}
	return named
}

func memberIDs(members any) (ids []string) {
	for _, member := range list(members) {
		ids = append(ids, text(member, "value"))
	}
	return ids
}

func (t *tenant) setMembers(group *resource, ids []string) {
	members := make([]any, len(ids))
	for i, id := range ids {
		members[i] = object{"value": id, "$ref": t.users.location(id)}
	}
	group.attributes["members"] = members
}

func (h *resources) loadMembers(ctx context.Context, res *resource) error {
	if h.name != kindGroup {
		return nil
	}
	ids, err := h.paired(ctx, membersIndex, res.id)
	h.setMembers(res, ids)
	return err
}

// members returns a group's members or, unless among is nil, those among it.
func (t *tenant) members(ctx context.Context, group string, among []string) (ids []string, err error) {
	if among == nil || len(among) > batchSize {
		return t.paired(ctx, membersIndex, group)
	}
	q := store.Query{Space: t.space}
	for _, id := range among {
		q.Ranges = append(q.Ranges, store.Range{Index: membersIndex, Prefix: pair(group, id), Limit: 1})
	}
	res, err := t.DB.Read(ctx, q)
	for i, page := range res.Pages {
		if slices.Contains(page.Members, q.Ranges[i].Prefix) {
			ids = append(ids, among[i])
		}
	}
	return ids, err
}

func (t *tenant) writeGroup(ctx context.Context, tx *store.Tx, old, next *resource, e edit) error {
	before, err := t.members(ctx, next.id, e.members)
	if err != nil {
		return err
	}
	t.setMembers(next, before)
	if err := e.apply(next.attributes); err != nil {
		return err
	}
	joining := map[string]bool{}
	for _, id := range memberIDs(next.attributes["members"]) {
		joining[id] = true
	}
	delete(next.attributes, "members")
	prune(next.attributes)
	for _, id := range before {
		if _, stays := joining[id]; !stays {
			leave(tx, next.id, id)
			markUnsynced(tx, id)
		}
		joining[id] = false
	}
	maps.DeleteFunc(joining, func(_ string, isNew bool) bool { return !isNew })
	// Refusing a member who is no user here would also refuse the removals beside it.
	for batch := range slices.Chunk(slices.Collect(maps.Keys(joining)), batchSize) {
		users, err := t.users.findAll(ctx, tx, batch)
		if err != nil {
			return err
		}
		for _, user := range users {
			join(tx, next.id, user.id)
			markUnsynced(tx, user.id)
		}
	}
	if old != nil && !slices.Equal(old.names(), next.names()) {
		if _, err := t.markMembers(ctx, tx, next.id); err != nil {
			return err
		}
	}
	if old == nil || !slices.Equal(old.names(), next.names()) {
		t.warnOfNearName(ctx, next.names())
	}
	return t.groups.put(ctx, tx, old, next)
}

// warnOfNearName tells the operator of a group that group_map only just misses, and so ignores.
func (t *tenant) warnOfNearName(ctx context.Context, names []string) {
	mapped := slices.Sorted(maps.Keys(t.upstream.GroupMap))
	if near := config.Nearest(names[0], mapped); near != "" && len(sets.Intersect(names, mapped)) == 0 {
		t.Log.WarnContext(ctx, "a SCIM group gives no membership, as group_map has only a similar name", "upstream", t.upstream.ID, "group", names[0], "similar", near)
	}
}

// names are what group_map may call a group. Entra ID's logins name a group by
// the id that it sends here as externalId.
func (r *resource) names() []string {
	return []string{text(r.attributes, "displayName"), text(r.attributes, "externalId")}
}

func (t *tenant) deleteGroup(ctx context.Context, id string) error {
	return t.DB.Update(ctx, t.space, func(tx *store.Tx) error {
		group, err := t.groups.get(ctx, tx, id)
		if err != nil {
			return err
		}
		members, err := t.markMembers(ctx, tx, id)
		for _, user := range members {
			leave(tx, id, user)
		}
		t.groups.delete(tx, group)
		tx.Durable()
		return err
	})
}
