package userimport

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

const parallelism = 16

// check holds the batch against itself and the directory, and writes nothing.
func (b *batch) check(ctx context.Context, to Target) error {
	owners := map[string]*user{}
	for _, u := range b.users {
		if err := directory.ValidateUser(u.spec); err != nil {
			b.fail(u.place, "%v", err)
		}
		for _, login := range u.spec.Logins() {
			if first := owners[login]; first != nil {
				b.fail(u.place, "%q is also the id, email or username of the user on line %d: change or remove one of them", login, first.line)
				break
			}
			owners[login] = u
		}
	}
	holders := make([]*directory.User, len(b.users))
	err := parallel.Each(ctx, parallelism, b.users, func(i int, u *user) (err error) {
		holders[i], err = firstHolder(ctx, to.People, u)
		if err == nil && (holders[i] == nil || holders[i].Disabled) {
			u.past, err = to.People.PastOf(ctx, u.spec)
		}
		return err
	})
	if err != nil {
		return err
	}
	for i, u := range b.users {
		switch holder := holders[i]; {
		case holder == nil:
			b.Users++
			b.warnOfPast(u)
		case holder.ID != u.spec.ID:
			b.fail(u.place, "the existing user %q has the same id, email or username: change or remove one of them", holder.ID)
		case !u.same(holder):
			b.fail(u.place, "this user exists already, with other details: remove the entry, or delete the user first")
		default:
			u.exists = true
			b.Existing++
		}
	}
	return b.checkAccess(ctx, to)
}

func (b *batch) warnOfPast(u *user) {
	if u.past.OtherEmail {
		b.Warnings = append(b.Warnings, Note{u.line, u.user, "a deleted user had this id and another email. They count as the same person, " +
			"with the same sub: for someone else, choose another id, or use `tenure users create`"})
	}
	if u.past.Disabled && !u.disabled {
		b.Warnings = append(b.Warnings, Note{u.line, u.user, "an admin disabled this user before they were deleted, so they stay disabled"})
	}
}

func firstHolder(ctx context.Context, people *directory.People, u *user) (*directory.User, error) {
	for _, login := range u.spec.Logins() {
		if holder, err := people.UserByLogin(ctx, login); !errors.Is(err, store.ErrNotFound) {
			return holder, err
		}
	}
	return nil, nil
}

// same leaves the password out, as a login since an earlier run has rehashed it.
func (u *user) same(stored *directory.User) bool {
	have, want := stored.Written(), u.spec
	return have.Name == want.Name && have.Email == want.Email && have.EmailVerified == want.EmailVerified &&
		slices.Equal(have.Groups, want.Groups) && maps.Equal(have.Profile, want.Profile) && (stored.Disabled == u.disabled || stored.Disabled && u.past.Disabled)
}

// checkAccess refuses a record that has no place, since dropping it would enrol a lapsed user anew.
func (b *batch) checkAccess(ctx context.Context, to Target) error {
	known := map[string]bool{}
	for _, u := range b.users {
		known[u.spec.ID] = true
	}
	lines := map[[2]string]int{}
	for _, r := range b.access {
		if r.user == "" || r.client == "" {
			b.fail(r.place, "an access record needs a user and a client: fill in both, or remove it")
			continue
		}
		if line, ok := lines[[2]string{r.user, r.client}]; ok {
			b.fail(r.place, "line %d has a record for the client %q too: remove one", line, r.client)
		}
		lines[[2]string{r.user, r.client}] = r.line
		_, err := to.Catalog.Client(ctx, r.client)
		if err == nil && !known[r.user] {
			_, err = to.People.User(ctx, r.user)
			known[r.user] = err == nil
		}
		if errors.Is(err, store.ErrNotFound) {
			b.fail(r.place, "%v: add it first, or remove the access record", err)
		} else if err != nil {
			return err
		}
	}
	b.Access = len(b.access)
	return nil
}
