package directory

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"
	"time"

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

// reservationTTL is how long a node that dies keeps a term from other users.
const reservationTTL = 30 * time.Second

func (e entry) unique() bool { return slices.Contains(uniqueIndexes, e.index) }

// implied reports whether the entry is of an email that is the id and a host,
// as many are. Such an entry is not stored: see impliedMembers.
func (e entry) implied() bool {
	mailbox, _, ok := strings.Cut(e.term, "@")
	return e.index == loginIndex && ok && mailbox == Fold(e.id)
}

// impliedMembers returns the implied members that start with the prefix, found
// through the id. A prefix that stops short of the @ matches the id itself.
func (d *Directory) impliedMembers(ctx context.Context, prefix string) (members []string, err error) {
	mailbox, _, ok := strings.Cut(prefix, "@")
	if !ok {
		return nil, nil
	}
	u, err := d.holder(ctx, mailbox, "")
	for _, e := range u.entries() {
		if e.implied() && strings.HasPrefix(e.member(), prefix) {
			members = append(members, e.member())
		}
	}
	return members, err
}

func (e entry) reservation() string { return "reserved:" + e.term }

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
	if folded := Fold(group); folded != group {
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
	name := Fold(u.Name)
	add(idIndex, Fold(u.ID))
	add(aliases, Fold(u.Email))
	add(aliases, Fold(u.Profile[config.UsernameClaim]))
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
func (d *Directory) holder(ctx context.Context, term, passOver string) (*User, error) {
	under := func(index, term string) store.Range {
		return store.Range{Index: index, Prefix: term + "\x00", Limit: batchSize}
	}
	ranges := []store.Range{under(idIndex, term), under(loginIndex, term)}
	if strings.HasPrefix(term, identityMark) {
		ranges = []store.Range{under(identityIndex, term)}
	} else if mailbox, _, ok := strings.Cut(term, "@"); ok {
		ranges = append(ranges, under(idIndex, mailbox)) // The entry may be implied.
	}
	members, err := d.members(ctx, usersSpace, ranges...)
	if err != nil {
		return nil, err
	}
	for _, member := range members {
		if idOf(member) == passOver {
			continue
		}
		if u, err := d.findUser(ctx, idOf(member)); err != nil || slices.Contains(u.uniqueTerms(), term) {
			return u, err
		}
	}
	return nil, nil //nolint:nilnil // A free term is no error.
}

// reserve adds entries ahead of the record that backs them, and keeps other
// users from their unique terms until settle.
func (d *Directory) reserve(ctx context.Context, entries []entry) error {
	var names []string
	for _, e := range entries {
		if e.unique() {
			names = append(names, e.reservation())
		}
	}
	return d.db.Update(ctx, usersSpace, func(tx *store.Tx) error {
		if len(names) > 0 {
			if err := tx.Fetch(ctx, store.Query{Records: names}); err != nil {
				return err
			}
		}
		for _, e := range entries {
			e.add(tx)
			if !e.unique() {
				continue
			}
			owner := e.id
			if _, err := tx.Get(ctx, e.reservation(), &owner); err != nil {
				return err
			}
			if owner != e.id {
				return taken(e, owner)
			}
			tx.Put(e.reservation(), e.id, reservationTTL)
		}
		return nil
	})
}

// checkFree refuses entries of u whose terms another user has.
func (d *Directory) checkFree(ctx context.Context, u *User, entries []entry) error {
	for _, e := range entries {
		if !e.unique() {
			continue
		}
		rival, err := d.holder(ctx, e.term, u.ID)
		if err != nil {
			return err
		}
		// The file is checked as a whole, so that two of its users can swap emails.
		if rival != nil && (e.index == identityIndex || !u.Declared || !rival.Declared) {
			return taken(e, rival.ID)
		}
	}
	return nil
}

func taken(e entry, owner string) error {
	if e.index == identityIndex {
		return refuse(ErrExists, "that upstream account belongs to the user %q: unlink or delete that user first", owner)
	}
	return refuse(ErrExists, "the user %q already logs in as %q: ids, emails and usernames must differ by more than case", owner, e.term)
}

// settle ends reservations, and makes the touched entries agree with u. A
// change that races with it loses no entry: either that change settles later,
// or the second look here sees its record.
func (d *Directory) settle(ctx context.Context, id string, u *User, reserved, dropped []entry) error {
	touched := slices.Concat(reserved, dropped)
	stale := without(touched, u.entries())
	if err := d.reindex(ctx, reserved, stale, without(touched, stale)); err != nil || len(stale) == 0 {
		return err
	}
	u, err := d.findUser(ctx, id)
	if err != nil {
		return err
	}
	return d.reindex(ctx, nil, nil, without(stale, without(stale, u.entries())))
}

func (d *Directory) reindex(ctx context.Context, release, remove, add []entry) error {
	return d.db.Update(ctx, usersSpace, func(tx *store.Tx) error {
		for _, e := range release {
			if e.unique() {
				tx.Delete(e.reservation())
			}
		}
		swapEntries(tx, remove, add)
		return nil
	})
}

func swapEntries(tx *store.Tx, remove, add []entry) {
	for _, e := range remove {
		tx.Remove(e.index, e.member())
	}
	for _, e := range add {
		e.add(tx)
	}
}

func (e entry) add(tx *store.Tx) {
	if !e.implied() {
		tx.Add(e.index, e.member(), store.Forever)
	}
}
