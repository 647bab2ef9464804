package directory

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"
)

// Standing returns what the user may claim at the client. With no client, it has
// only groups and SecondFactor. At an application credential it has no groups,
// and those of the credential's roles that the owner still holds.
func (rules *Rules) Standing(u *User, c *Client, now time.Time) (s Standing) {
	h := rules.holdingsOf(u)
	for _, g := range h.groups {
		if !g.live(now) {
			continue
		}
		s.SecondFactor = s.SecondFactor || slices.Contains(rules.cfg.Login.SecondFactorGroups, g.group)
		if c == nil || c.sees(g.group) {
			s.Groups, s.GroupsUntil = append(s.Groups, g.group), g.limit(s.GroupsUntil)
		}
	}
	if c == nil {
		return s
	}
	s.SecondFactor = s.SecondFactor || c.RequireSecondFactor
	if t := h.among(c.Allow); t.live(now) && (c.Credential == nil || c.Credential.Owner == u.ID) {
		s.Allowed, s.AllowedUntil = true, t.until
	}
	if c.InProject == nil {
		return s
	}
	for role, members := range c.InProject.Roles {
		if t := h.among(&members); t.live(now) && (c.Credential == nil || slices.Contains(c.Credential.Roles, role)) {
			s.Roles, s.RolesUntil = append(s.Roles, role), t.limit(s.RolesUntil)
		}
	}
	slices.Sort(s.Roles)
	return s
}

func (c *Client) sees(group string) bool {
	matches := func(pattern string) bool { return wildcard(pattern, group) }
	return c.Credential == nil && (len(c.GroupFilter) == 0 || slices.ContainsFunc(c.GroupFilter, matches))
}

// wildcard matches text against a pattern in which * stands for anything, a slash too.
func wildcard(pattern, text string) bool {
	part, pattern, more := strings.Cut(pattern, "*")
	if !more {
		return text == part
	}
	text, ok := strings.CutPrefix(text, part)
	for ok {
		if part, pattern, more = strings.Cut(pattern, "*"); !more {
			return strings.HasSuffix(text, part)
		}
		_, text, ok = strings.Cut(text, part)
	}
	return false
}

// A Role is one that a user holds now, and why.
type Role struct {
	Project string
	Name    string
	// Direct is set if the project names the user.
	Direct bool
	// Via lists the live memberships that give the role.
	Via []Membership
	// Until is zero for a role that does not expire.
	Until time.Time
}

// Roles returns the user's effective roles in enabled projects, by project and name.
func (cat *Catalog) Roles(ctx context.Context, u *User) (roles []Role, err error) {
	h, now := cat.Rules().holdingsOf(u), cat.now()
	projects, _, err := cat.naming(ctx, u.ID, cat.Rules().Standing(u, nil, now).Groups)
	for _, p := range projects {
		for _, name := range slices.Sorted(maps.Keys(p.Roles)) {
			members := p.Roles[name]
			t := h.among(&members)
			if p.Disabled || !t.live(now) {
				continue
			}
			role := Role{Project: p.ID, Name: name, Direct: slices.Contains(members.Users, u.ID), Until: t.until}
			for _, m := range u.Memberships {
				if slices.Contains(members.Groups, m.Group) && (tenure{true, cat.Rules().Expiry(m)}).live(now) {
					role.Via = append(role.Via, m)
				}
			}
			roles = append(roles, role)
		}
	}
	return roles, err
}
