package directory

import (
	"maps"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/sets"
)

// This file says who has a part in running the provider. What each may do is up to package permit.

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
