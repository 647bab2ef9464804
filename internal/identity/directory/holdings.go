package directory

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
)

// longAgo is when whatever rests on an upstream that is gone expired.
var longAgo = time.Unix(0, 0).UTC()

// Expiry returns when a membership stops counting, or zero for never.
func (rules *Rules) Expiry(m Membership) time.Time {
	switch m.Source {
	case SourceLogin:
		return rules.trustedUntil(m.Upstream, m.LastVerified)
	case SourceSCIM:
		if up := rules.Upstream(m.Upstream); up == nil || up.SCIM.Token == "" {
			return longAgo // Nobody is left to take it away.
		}
	}
	return time.Time{}
}

// VerifiedUntil returns how long a login through the upstream vouches for the
// user. It is zero, for ever, with no upstream and for those that SCIM manages.
func (rules *Rules) VerifiedUntil(u *User, upstream string) time.Time {
	if upstream == "" {
		return time.Time{}
	}
	up, identity := rules.Upstream(upstream), u.Identity(upstream)
	switch {
	case up == nil || identity == nil || identity.Issuer != up.Issuer:
		return longAgo
	case u.ManagedBy == upstream && up.SCIM.Token != "":
		return time.Time{}
	}
	return rules.trustedUntil(upstream, identity.LastLogin)
}

func (rules *Rules) trustedUntil(upstream string, login time.Time) time.Time {
	up := rules.Upstream(upstream)
	if up == nil || login.IsZero() {
		return longAgo
	}
	return login.Add(up.AuthorizationTTL.Std())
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

func (rules *Rules) holdingsOf(u *User) holdings {
	all := make([]holding, len(u.Memberships))
	for i, m := range u.Memberships {
		all[i] = holding{m.Group, tenure{true, rules.Expiry(m)}}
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
