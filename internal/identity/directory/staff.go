package directory

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/sets"
	"github.com/tenure-oidc/tenure/internal/store"
)

// This file says who has a part in running the provider. What each may do is up to package permit.

// ownersIndex, in the Catalog space, leads from a user or group to the clients that it owns.
const ownersIndex = "owners"

// RoleOf returns the greatest role that any of the groups has in the console, or "".
func (rules *Rules) RoleOf(groups []string) config.Role {
	for _, role := range []config.Role{config.RoleAdmin, config.RoleHelpdesk, config.RoleViewer} {
		if len(sets.Intersect(rules.Staff[role], groups)) > 0 {
			return role
		}
	}
	return ""
}

// Administers reports whether the user, who may be nil, has the role admin and a way to sign in.
func (rules *Rules) Administers(u *User, now time.Time) bool {
	if u == nil || !rules.Active(u) || rules.RoleOf(rules.Standing(u, nil, nil, now).Groups) != config.RoleAdmin {
		return false
	}
	return u.PasswordHash != "" || slices.ContainsFunc(u.Identities, func(i Identity) bool { return rules.trusted(i.Upstream).admits(&i) })
}

func staffOf(a config.Admin) map[config.Role][]string {
	return map[config.Role][]string{
		config.RoleAdmin: sortedSet(a.Groups), config.RoleHelpdesk: sortedSet(a.HelpdeskGroups), config.RoleViewer: sortedSet(a.ViewerGroups),
	}
}

// GroupsOnOffer returns every group that the user's upstreams could put them in.
func (rules *Rules) GroupsOnOffer(u *User) (groups []string) {
	for _, identity := range u.Identities {
		if up := rules.Upstreams[identity.Upstream]; up != nil {
			groups = slices.AppendSeq(groups, maps.Keys(up.Groups))
		}
	}
	return groups
}

// Owned returns the ids of the clients whose owners name the user or one of the
// groups, in order. It reads nothing while no client has owners.
func (cat *Catalog) Owned(ctx context.Context, user string, groups []string) (owned []string, err error) {
	if !cat.Rules().hasOwners {
		return nil, nil
	}
	ids, err := cat.idsOf(ctx, store.Catalog, ownersIndex, namedTerms(user, groups))
	if err != nil {
		return nil, err
	}
	for _, id := range sortedSet(ids) {
		// The record has the last word, as a release that knows no owners leaves the index as it was.
		c, err := cat.Client(ctx, id)
		if ignore(store.ErrNotFound, err) != nil {
			return nil, err
		}
		if c != nil && (slices.Contains(c.Owners.Users, user) || len(sets.Intersect(c.Owners.Groups, groups)) > 0) {
			owned = append(owned, id)
		}
	}
	return owned, nil
}

func ownerEntries(c config.Client) []entry {
	entries := namedEntries(clientPrefix+c.ID, c.Owners)
	for _, named := range slices.Clone(entries) {
		entries = append(entries, entry{ownersIndex, named.term, c.ID})
	}
	return entries
}
