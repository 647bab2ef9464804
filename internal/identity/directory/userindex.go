package directory

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store"
)

// usersSpace holds the indexes that find users.
const usersSpace store.Space = "users"

const (
	idIndex       = "ids"
	loginIndex    = "logins"     // local users' emails and usernames
	nameIndex     = "names"      // whatever else a search finds
	identityIndex = "identities" // digests of subjects and SCIM keys
	memberIndex   = "members"
)

// uniqueIndexes share one set of terms, each of which belongs to one user.
var uniqueIndexes = []string{idIndex, loginIndex, identityIndex}

func (e entry) unique() bool { return slices.Contains(uniqueIndexes, e.index) }

// implied reports whether the entry is of an email that is the id and a host,
// as many are. Such an entry is not stored: see impliedMembers.
func (e entry) implied() bool {
	mailbox, _, ok := strings.Cut(e.term, "@")
	return e.index == loginIndex && ok && mailbox == config.Fold(e.id)
}

// impliedMembers returns the implied members that start with the prefix, found
// through the id. A prefix that stops short of the @ matches the id itself.
func (people *People) impliedMembers(ctx context.Context, prefix string) (members []string, err error) {
	mailbox, _, ok := strings.Cut(prefix, "@")
	if !ok {
		return nil, nil
	}
	u, err := people.holder(ctx, mailbox, "")
	for _, e := range u.entries() {
		if e.implied() && strings.HasPrefix(e.member(), prefix) {
			members = append(members, e.member())
		}
	}
	return members, err
}

// identityMark is a control character, so a term that starts with it is nobody's login.
const identityMark = "\x01"

func identityTerm(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return identityMark + base64.RawURLEncoding.EncodeToString(sum[:18])
}

func subjectTerm(issuer, subject string) string { return identityTerm("subject", issuer, subject) }
func keyTerm(upstream, key string) string       { return identityTerm("key", upstream, key) }

// groupTerm sorts without regard to case, and yet keeps Ops apart from ops.
func groupTerm(group string) string {
	if folded := config.Fold(group); folded != group {
		return folded + "\x01" + group
	}
	return group
}

// groupOf reverses groupTerm.
func groupOf(term string) string { return term[strings.IndexByte(term, '\x01')+1:] }

// entries returns all that the indexes must hold for a user, who may be nil.
func (u *User) entries() []entry {
	if u == nil {
		return nil
	}
	var list []entry
	add := func(index, term string) {
		redundant := func(e entry) bool { return e.term == term || index == nameIndex && strings.HasPrefix(e.term, term) }
		if term != "" && !slices.ContainsFunc(list, redundant) {
			list = append(list, entry{index, term, u.ID})
		}
	}
	aliases := nameIndex
	if u.Local() {
		aliases = loginIndex
	}
	name := config.Fold(u.Name)
	add(idIndex, config.Fold(u.ID))
	add(aliases, config.Fold(u.Email))
	add(aliases, config.Fold(u.Profile[config.UsernameClaim]))
	add(nameIndex, config.Fold(u.Subject))
	add(nameIndex, name)
	add(nameIndex, name[strings.LastIndexByte(name, ' ')+1:]) // mostly the surname
	for _, identity := range u.Identities {
		if identity.Subject != "" {
			add(identityIndex, subjectTerm(identity.Issuer, identity.Subject))
		}
		if identity.Key != "" {
			add(identityIndex, keyTerm(identity.Upstream, identity.Key))
		}
	}
	for _, m := range u.Memberships {
		list = append(list, entry{memberIndex, groupTerm(m.Group), u.ID})
	}
	return list
}

func (u *User) uniqueTerms() (terms []string) {
	for _, e := range u.entries() {
		if e.unique() {
			terms = append(terms, e.term)
		}
	}
	return terms
}

// holder returns the user, other than the one to pass over, whose term it is.
func (people *People) holder(ctx context.Context, term, passOver string) (*User, error) {
	under := func(index, term string) store.Range {
		return store.Range{Index: index, Prefix: term + "\x00", Limit: batchSize}
	}
	ranges := []store.Range{under(idIndex, term), under(loginIndex, term)}
	if strings.HasPrefix(term, identityMark) {
		ranges = []store.Range{under(identityIndex, term)}
	} else if mailbox, _, ok := strings.Cut(term, "@"); ok {
		ranges = append(ranges, under(idIndex, mailbox)) // The entry may be implied.
	}
	members, err := people.members(ctx, usersSpace, ranges...)
	if err != nil {
		return nil, err
	}
	for _, member := range members {
		if idOf(member) == passOver {
			continue
		}
		if u, err := people.findUser(ctx, idOf(member)); err != nil || slices.Contains(u.uniqueTerms(), term) {
			return u, err
		}
	}
	return nil, nil //nolint:nilnil // A free term is no error.
}
