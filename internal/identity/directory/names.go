package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/store"
)

// Admins type names. This file finds whom a name means, and what a name that
// means nobody comes close to.

const (
	// maxChecked is how many names of one list are looked up, and maxNear for how
	// many unknown ones a near match is sought.
	maxChecked, maxNear = 1000, 100
	// maxCandidates is how many names of one kind a near match is sought among.
	maxCandidates = 300
)

// Named returns the user whom an admin means: the one with exactly this id, or who
// signs in under this name. A user of an upstream is also found by a verified
// address, if nobody shares it. Other claims are theirs to choose, and so find nobody.
func (people *People) Named(ctx context.Context, name string) (*User, error) {
	u, missing := people.User(ctx, name)
	if !errors.Is(missing, store.ErrNotFound) {
		return u, missing
	}
	u, err := people.Called(ctx, name)
	if err != nil || config.SameName(u.ID, name) {
		return u, err
	}
	// The id of a deleted user still means them, or repeating a deletion would remove someone else.
	if wasID, err := people.db.Get(ctx, departedSpace, people.idName(name), new(string)); err != nil || wasID {
		return nil, cmp.Or(err, missing)
	}
	return u, nil
}

// Called is Named without regard to exact ids and deleted users, and so needs no keys.
func (people *People) Called(ctx context.Context, name string) (*User, error) {
	u, err := people.UserByLogin(ctx, name)
	if !errors.Is(err, store.ErrNotFound) || !strings.Contains(name, "@") {
		return u, err
	}
	found, more, listErr := people.Users(ctx, Query{Search: name})
	found = slices.DeleteFunc(found, func(u *User) bool { return config.Fold(u.Email) != config.Fold(name) })
	if len(found) == 1 && more == "" && people.catalog.Rules().EmailVerified(found[0]) {
		return found[0], nil
	}
	return nil, cmp.Or(listErr, err)
}

// A Stranger is a name that matches nothing.
type Stranger struct {
	Name string
	// Near is what it may have been meant as, if anything.
	Near string
}

// Hint is the end of a sentence about the name, or empty.
func (s Stranger) Hint() string {
	switch {
	case s.Near != "":
		return fmt.Sprintf(": did you mean %q?", s.Near)
	case config.LooksLikeList(s.Name):
		return ": it is read as one name, not as a list"
	}
	return ""
}

// AsNewGroup warns of a group that is about to get its first member. That is
// how groups are made, so it is empty unless there is a reason for doubt.
func (s Stranger) AsNewGroup() string {
	if s.Hint() == "" {
		return ""
	}
	return fmt.Sprintf("%q is a new group%s", s.Name, s.Hint())
}

// UnknownGroups returns those of the groups that nobody is in, and that the file gives to nobody.
func (people *People) UnknownGroups(ctx context.Context, groups []string) (strangers []Stranger, err error) {
	const perRead = 50
	if len(groups) == 0 {
		return nil, nil
	}
	groups = without(groups[:min(len(groups), maxChecked)], people.cfg.Groups())
	for batch := range slices.Chunk(groups, perRead) {
		q := store.Query{Space: usersSpace}
		for _, group := range batch {
			q.Ranges = append(q.Ranges,
				store.Range{Index: memberIndex, Prefix: groupTerm(group) + "\x00", Limit: 1},
				store.Range{Index: memberIndex, Prefix: config.Fold(group), Limit: 1}) // Other spellings come first.
		}
		res, err := people.read(ctx, q)
		if err != nil {
			return nil, err
		}
		for i, group := range batch {
			if len(res.Pages[2*i].Members) == 0 {
				strangers = append(strangers, Stranger{group, config.Nearest(group, groupsIn(res.Pages[2*i+1].Members))})
			}
		}
	}
	if len(strangers) == 0 {
		return nil, nil
	}
	candidates, err := people.candidateGroups(ctx)
	for i, s := range strangers[:min(len(strangers), maxNear)] {
		strangers[i].Near = cmp.Or(s.Near, config.Nearest(s.Name, candidates))
	}
	return strangers, err
}

func groupsIn(members []string) (groups []string) {
	for _, member := range members {
		term, _, _ := strings.Cut(member, "\x00")
		groups = append(groups, groupOf(term))
	}
	return groups
}

// candidateGroups returns groups that have members. The file's count, as an upstream may yet fill them.
func (people *People) candidateGroups(ctx context.Context) ([]string, error) {
	groups, next := people.cfg.Groups(), store.Range{Index: memberIndex, Limit: batchSize}
	for range maxCandidates {
		members, err := people.members(ctx, usersSpace, next)
		if groups = append(groups, slices.Compact(groupsIn(members))...); err != nil || len(members) < next.Limit || len(groups) > maxChecked {
			return groups, err
		}
		term, _, _ := strings.Cut(members[len(members)-1], "\x00")
		next.After = term + "\x01" // past all its members
	}
	return groups, nil
}

// awaitedGroups returns groups that an allow list, a role or the file names, with members or without.
func (people *People) awaitedGroups(ctx context.Context) (groups []string, err error) {
	for _, m := range people.cfg.Mentions() {
		if !m.User {
			groups = append(groups, *m.Name)
		}
	}
	members, err := people.members(ctx, store.Catalog, store.Range{Index: namedIndex, Prefix: namedGroup(""), Limit: maxChecked})
	for _, member := range members {
		term, _, _ := strings.Cut(member, "\x00")
		groups = append(groups, strings.TrimPrefix(term, namedGroup("")))
	}
	return sortedSet(groups), err
}

// NewGroups is UnknownGroups for groups that are about to get a member. One that
// a rule awaits is no stranger, and is what a stranger may have been meant as.
func (people *People) NewGroups(ctx context.Context, groups []string) ([]Stranger, error) {
	strangers, err := people.UnknownGroups(ctx, groups)
	if len(strangers) == 0 || err != nil {
		return nil, err
	}
	awaited, err := people.awaitedGroups(ctx)
	strangers = slices.DeleteFunc(strangers, func(s Stranger) bool { return slices.Contains(awaited, s.Name) })
	for i, s := range strangers[:min(len(strangers), maxNear)] {
		strangers[i].Near = cmp.Or(s.Near, config.Nearest(s.Name, awaited))
	}
	return strangers, err
}

// NearUser returns the id of the user whom a name that finds nobody may have been meant for.
func (people *People) NearUser(ctx context.Context, name string) (string, error) {
	found, _, err := people.Users(ctx, Query{Search: name, Limit: 2})
	if err != nil {
		return "", err
	}
	if len(found) == 1 && config.Fold(name) != "" { // such as a full name
		return found[0].ID, nil
	}
	return people.nearID(ctx, usersSpace, idIndex, name)
}

// NearClient returns the id of the client that an unknown one may have been meant as.
func (cat *Catalog) NearClient(ctx context.Context, id string) (string, error) {
	return cat.nearID(ctx, store.Catalog, clientIndex, id)
}

// NearProject is NearClient for a project.
func (cat *Catalog) NearProject(ctx context.Context, id string) (string, error) {
	return cat.nearID(ctx, store.Catalog, projectIndex, id)
}

// nearID looks among the ids that start alike, and among the first of all.
func (s *shared) nearID(ctx context.Context, space store.Space, index, name string) (string, error) {
	folded := config.Fold(name)
	var ranges []store.Range
	for _, prefix := range []string{folded, folded[:len(folded)/2], ""} {
		ranges = append(ranges, store.Range{Index: index, Prefix: prefix, Limit: maxCandidates})
	}
	ids, err := s.members(ctx, space, ranges...)
	for i, member := range ids {
		ids[i] = idOf(member)
	}
	return config.Nearest(name, ids), err
}
