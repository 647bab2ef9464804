package directory

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
)

// longAgo is when whatever rests on an upstream that is gone expired.
var longAgo = time.Unix(0, 0).UTC()

// Expiry returns when a membership stops counting, or zero for never.
func (d *Directory) Expiry(m Membership) time.Time {
	switch m.Source {
	case SourceLogin:
		return d.trustedUntil(m.Upstream, m.LastVerified)
	case SourceSCIM:
		if up := d.Upstream(m.Upstream); up == nil || up.SCIM.Token == "" {
			return longAgo // Nobody is left to take it away.
		}
	}
	return time.Time{}
}

// VerifiedUntil returns how long a login through the upstream vouches for the
// user. It is zero, for ever, with no upstream and for those that SCIM manages.
func (d *Directory) VerifiedUntil(u *User, upstream string) time.Time {
	if upstream == "" {
		return time.Time{}
	}
	up, identity := d.Upstream(upstream), u.Identity(upstream)
	switch {
	case up == nil || identity == nil || identity.Issuer != up.Issuer:
		return longAgo
	case u.ManagedBy == upstream && up.SCIM.Token != "":
		return time.Time{}
	}
	return d.trustedUntil(upstream, identity.LastLogin)
}

func (d *Directory) trustedUntil(upstream string, login time.Time) time.Time {
	up := d.Upstream(upstream)
	if up == nil || login.IsZero() {
		return longAgo
	}
	return login.Add(cmp.Or(up.AuthorizationTTL, d.cfg.Federation.AuthorizationTTL).Std())
}

// A tenure says whether something is held, and until when. Zero is for ever.
type tenure struct {
	held  bool
	until time.Time
}

func (t tenure) live(now time.Time) bool { return t.held && (t.until.IsZero() || t.until.After(now)) }

// shortOf reports whether a token that relied on other might outlive t.
func (t tenure) shortOf(other tenure) bool {
	if !t.held || !other.held {
		return other.held
	}
	return !t.until.IsZero() && (other.until.IsZero() || t.until.Before(other.until))
}

func (t tenure) or(other tenure) tenure {
	if t.shortOf(other) {
		return other
	}
	return t
}

// limit returns the earlier of the tenure's end and another, where zero is never.
func (t tenure) limit(end time.Time) time.Time {
	if t.shortOf(tenure{true, end}) {
		return t.until
	}
	return end
}

// holdings are a user's groups in order, each with its longest membership.
type holdings struct {
	user   string
	groups []holding
}

type holding struct {
	group string
	tenure
}

func (d *Directory) holdingsOf(u *User) holdings {
	all := make([]holding, len(u.Memberships))
	for i, m := range u.Memberships {
		all[i] = holding{m.Group, tenure{true, d.Expiry(m)}}
	}
	slices.SortFunc(all, func(a, b holding) int { return cmp.Compare(a.group, b.group) })
	merged := all[:0]
	for _, h := range all {
		if last := len(merged) - 1; last >= 0 && merged[last].group == h.group {
			merged[last].tenure = h.or(merged[last].tenure)
		} else {
			merged = append(merged, h)
		}
	}
	return holdings{u.ID, merged}
}

func (h holdings) group(name string) tenure {
	i, ok := slices.BinarySearchFunc(h.groups, name, func(h holding, name string) int { return cmp.Compare(h.group, name) })
	if !ok {
		return tenure{}
	}
	return h.groups[i].tenure
}

// among takes members in the order in which they are stored. Nil is everyone.
func (h holdings) among(members *config.Members) (t tenure) {
	if members == nil {
		return tenure{held: true}
	}
	if _, named := slices.BinarySearch(members.Users, h.user); named {
		return tenure{held: true}
	}
	for _, group := range members.Groups {
		t = t.or(h.group(group))
	}
	return t
}

// Standing returns what the user may claim at the client. With no client, it has
// only groups and SecondFactor. At an application credential it has no groups,
// and those of the credential's roles that the owner still holds.
func (d *Directory) Standing(u *User, c *Client, now time.Time) (s Standing) {
	h := d.holdingsOf(u)
	for _, g := range h.groups {
		if !g.live(now) {
			continue
		}
		s.SecondFactor = s.SecondFactor || slices.Contains(d.cfg.Login.SecondFactorGroups, g.group)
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
func (d *Directory) Roles(ctx context.Context, u *User) (roles []Role, err error) {
	h, now := d.holdingsOf(u), d.now()
	projects, _, err := d.naming(ctx, u.ID, d.Standing(u, nil, now).Groups)
	for _, p := range projects {
		for _, name := range slices.Sorted(maps.Keys(p.Roles)) {
			members := p.Roles[name]
			t := h.among(&members)
			if p.Disabled || !t.live(now) {
				continue
			}
			role := Role{Project: p.ID, Name: name, Direct: slices.Contains(members.Users, u.ID), Until: t.until}
			for _, m := range u.Memberships {
				if slices.Contains(members.Groups, m.Group) && (tenure{true, d.Expiry(m)}).live(now) {
					role.Via = append(role.Via, m)
				}
			}
			roles = append(roles, role)
		}
	}
	return roles, err
}
