package userimport

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/store/parallel"
)

const (
	parallelism = 16
	// lookups is how many existing users are in memory at once.
	lookups = 256
)

// checkUser holds a user who was just read against the rules and the earlier ones.
func (b *batch) checkUser(u *user) {
	spec := u.spec
	if spec.Profile["birthdate"] != "" { // readDates checks it, once the day order is known.
		spec.Profile = maps.Clone(spec.Profile)
		delete(spec.Profile, "birthdate")
	}
	if err := cmp.Or(config.CheckGroupCount(0, len(spec.Groups)), directory.ValidateUser(spec)); err != nil {
		b.fail(u.place, "%v", err)
		return
	}
	for _, login := range spec.Logins() {
		if first := b.owners[login]; first != nil {
			b.fail(u.place, "%q is also the id, email or username of the user on line %d: change or remove one of them", login, first.line)
			return
		}
		b.owners[login] = u
	}
	u.valid = true
}

// check holds the batch against the directory, and writes nothing.
func (b *batch) check(ctx context.Context, to Target) error {
	for users := range slices.Chunk(b.users, lookups) {
		if b.stopped {
			return nil
		}
		holders := make([]*directory.User, len(users))
		err := parallel.Each(ctx, parallelism, users, func(i int, u *user) (err error) {
			if !u.valid {
				return nil
			}
			holders[i], err = firstHolder(ctx, to.People, u)
			if err == nil && (holders[i] == nil || holders[i].Disabled) {
				u.past, err = to.People.PastOf(ctx, u.spec)
			}
			return err
		})
		if err != nil {
			return err
		}
		for i, u := range users {
			b.checkHolder(u, holders[i])
		}
	}
	return b.checkAccess(ctx, to)
}

func (b *batch) checkHolder(u *user, holder *directory.User) {
	switch {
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
		if b.stopped {
			return nil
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
