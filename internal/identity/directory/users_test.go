package directory_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/tokens"
)

func TestLoginsIgnoreCaseAndBelongToOneUser(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	must(f.people().CreateUser(ctx, config.User{
		ID: "Zoë", Email: "Zoe@Example.com", Password: providertest.Password, Profile: map[string]string{"preferred_username": "zed"},
	}))
	for _, login := range []string{"Zoë", "ZOË", "zoe\u0308", " zoe@example.COM ", "Zed"} {
		f.equal(must(f.people().Authenticate(ctx, login, providertest.Password)).ID, "Zoë")
	}
	for _, login := range []string{"zo", "", "zoë\x00", "Diana Example"} {
		f.is(errOf(f.people().Authenticate(ctx, login, providertest.Password)), directory.ErrCredentials)
	}
	f.is(errOf(f.people().Authenticate(ctx, "Zoë", "another password")), directory.ErrCredentials)
	for _, rival := range []config.User{{ID: "Zoë"}, {ID: "zoë"}, {ID: "zoe@example.com"}, {ID: "ZED"}, {ID: "x", Email: "zoe@EXAMPLE.com"}} {
		f.is(errOf(f.people().CreateUser(ctx, rival)), directory.ErrExists)
	}

	must(f.people().UpdateUser(ctx, "Zoë", func(u *config.User) error { u.Email = "new@example.com"; return nil }))
	f.ok(errOf(f.people().CreateUser(ctx, config.User{ID: "y", Email: "zoe@example.com"})))
	f.equal(must(f.people().Authenticate(ctx, "new@example.com", providertest.Password)).ID, "Zoë")
}

func TestAnEmailThatStartsWithTheIDIsLikeAnyOther(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	for _, u := range []config.User{
		{ID: "kim", Email: "kim@b.example"},
		{ID: "Lee", Email: "lee@example.com"},
		{ID: "k1", Email: "kim@a.example"},
		{ID: "k2", Email: "kim@c.example"},
		{ID: "kim@d.example", Email: "kim@d.example@example.com"},
	} {
		must(f.people().CreateUser(ctx, u))
		f.equal(must(f.people().UserByLogin(ctx, strings.ToUpper(u.Email))).Written(), u)
		f.equal(f.search(u.Email), []string{u.ID})
		f.is(errOf(f.people().CreateUser(ctx, config.User{ID: "rival", Email: u.Email})), directory.ErrExists)
		f.is(errOf(f.people().CreateUser(ctx, config.User{ID: u.Email})), directory.ErrExists)
	}
	f.equal(f.search("kim@"), []string{"k1", "kim", "k2", "kim@d.example"})
	f.equal(f.search("kim"), []string{"kim", "k1", "k2", "kim@d.example"})
	f.is(errOf(f.people().UserByLogin(ctx, "lee@other.example")), store.ErrNotFound)

	must(f.people().UpdateUser(ctx, "Lee", func(u *config.User) error { u.Email = ""; return nil }))
	f.equal(len(f.search("lee@")), 0)
	must(f.people().CreateUser(ctx, config.User{ID: "rival", Email: "lee@example.com"}))
	f.is(errOf(f.people().UpdateUser(ctx, "Lee", func(u *config.User) error { u.Email = "lee@example.com"; return nil })), directory.ErrExists)
}

func TestOneOfManyRivalsGetsAnEmail(t *testing.T) {
	f := start(t, "")
	nodes := []*directory.People{f.people(), f.AddNode().App.Core.People}
	for round := range 10 {
		var winners atomic.Int32
		var wg sync.WaitGroup
		for i := range 8 {
			wg.Go(func() {
				_, err := nodes[i%2].CreateUser(t.Context(), config.User{ID: fmt.Sprint("u", round, "-", i), Email: fmt.Sprint(round, "@example.com")})
				if err == nil {
					winners.Add(1)
				} else if !errors.Is(err, directory.ErrExists) {
					t.Error(err)
				}
			})
		}
		wg.Wait()
		f.equal(winners.Load(), int32(1))
	}
}

func TestBadUsersAreRefused(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	for _, spec := range []config.User{
		{}, {ID: "client:wiki"}, {ID: "a\x00b"}, {ID: "a", Email: "none"}, {ID: "a", Groups: []string{"x\x00y"}},
		{ID: "a", Password: "short"}, {ID: "a", PasswordHash: "md5:abc"},
	} {
		f.is(errOf(f.people().CreateUser(ctx, spec)), directory.ErrInvalid)
	}
	f.addUser("a")
	f.is(errOf(f.people().SetPassword(ctx, "a", "")), directory.ErrInvalid)
	f.is(errOf(f.people().UpdateUser(ctx, "a", func(u *config.User) error { u.ID = "b"; return nil })), directory.ErrInvalid)
	f.is(errOf(f.people().SetPassword(ctx, f.login("corp", "1").ID, providertest.Password)), directory.ErrInvalid)
	_, _, err := f.people().Users(ctx, directory.Query{Cursor: "!"})
	f.is(err, directory.ErrInvalid)
}

func TestAnImportedHashIsUpgradedWithoutEndingSessions(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	hash := must(bcrypt.GenerateFromPassword([]byte(providertest.Password), bcrypt.MinCost))
	must(f.people().CreateUser(ctx, config.User{ID: "old", PasswordHash: string(hash)}))
	for range 2 {
		f.revokes(func() error { return errOf(f.people().Authenticate(ctx, "old", providertest.Password)) })
		f.equal(strings.HasPrefix(f.user("old").PasswordHash.Text(), "$argon2id$"), true)
	}
}

func TestOnlyTheRightPasswordShowsThatAUserIsDisabled(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.ok(f.people().SetUserDisabled(ctx, "bob", true))
	_, err := f.people().Authenticate(ctx, "bob", providertest.Password)
	f.is(err, directory.ErrCredentials)
	f.is(err, directory.ErrDisabled)
	f.equal(errors.Is(errOf(f.people().Authenticate(ctx, "bob", "a wrong password")), directory.ErrDisabled), false)
}

func TestSearchListsEachMatchOnce(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	for _, u := range []config.User{
		{ID: "ann", Name: "Anna Andersen", Email: "anna@example.com"},
		{ID: "Anton"},
		{ID: "k1", Name: "Kim Anker"},
		{ID: "k2", Email: "anybody@example.com"},
	} {
		must(f.people().CreateUser(ctx, u))
	}
	f.equal(f.search("AN"), []string{"ann", "k1", "Anton", "k2"})
	f.equal(f.search("anna a"), []string{"ann"})
	f.equal(f.search("example"), []string{"bob", "diana"})
	f.equal(f.search(""), []string{"ann", "Anton", "bob", "diana", "k1", "k2"})
	f.equal(must(f.people().UserIDs(ctx, "Anton", 2)), []string{"bob", "diana"})

	must(f.people().UpdateUser(ctx, "k1", func(u *config.User) error { u.Name = "Kim Berg"; return nil }))
	f.ok(f.people().DeleteUser(ctx, "ann"))
	f.equal(f.search("an"), []string{"Anton", "k2"})
}

func TestAGroupExistsByHavingMembers(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	groups := func(search string) []string {
		return walk(directory.Query{Search: search, Limit: 1}, func(q directory.Query) ([]directory.Group, string, error) {
			return f.people().Groups(ctx, q)
		}, func(g directory.Group) string { return fmt.Sprint(g.Name, ":", g.Members) })
	}
	f.addUser("ops", "ops", "Ops", "ops2")
	f.addUser("eve")
	f.ok(f.people().AddMember(ctx, "ops", "eve"))
	f.equal(groups(""), []string{"ops:3", "Ops:1", "ops2:1", "writers:1"})
	f.equal(f.membersOf("ops"), []string{"ops", "diana", "eve"})

	f.ok(f.people().RemoveMember(ctx, "Ops", "ops"))
	f.is(f.people().RemoveMember(ctx, "Ops", "ops"), store.ErrNotFound)
	f.equal(groups("OP"), []string{"ops:3", "ops2:1"})
}

func TestRacingChangesLoseNoIndexEntry(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.addUser("eve")
	for range 30 {
		var wg sync.WaitGroup
		for range 2 {
			wg.Go(func() { _ = f.people().RemoveMember(ctx, "g", "eve") })
			wg.Go(func() { _ = f.people().AddMember(ctx, "g", "eve") })
		}
		wg.Wait()
		f.equal(len(f.membersOf("g")), len(f.user("eve").Memberships))
	}
}

func TestALaterUserOfTheSameIDInheritsNothing(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.addUser("eve", "g")
	f.addDocs(map[string]members{"editor": {Users: []string{"eve", "bob"}}})
	f.addClient(config.Client{ID: "app", Project: "docs", Allow: &members{Users: []string{"eve"}}})
	credential, _, err := f.people().CreateCredential(ctx, "eve", directory.CredentialRequest{Name: "ci", Project: "docs", Roles: []string{"editor"}})
	f.ok(err)

	errCut := errors.New("not now")
	cutShort := intercepted{f.Store, store.Catalog, func(func() error) error { return errCut }}
	f.is(open(ctx, f.Config, cutShort, core.Options{Now: f.Clock.Now}).People.DeleteUser(ctx, "eve"), errCut)
	f.equal(f.user("eve").Disabled, true)
	f.ok(f.people().DeleteUser(ctx, "eve"))

	f.addUser("eve")
	f.equal(f.standing("eve", "app"), directory.Standing{Refusal: tokens.NotAllowed})
	f.equal(f.standing("bob", "app"), directory.Standing{Refusal: tokens.NotAllowed, Roles: []string{"editor"}})
	f.is(errOf(f.catalog().Client(ctx, credential.ID)), store.ErrNotFound)
}

func TestEachChangeIsAuditedOnce(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	d := f.App.Core
	for _, step := range []struct {
		want   string
		change func() error
	}{
		{"create user eve", func() error { return errOf(d.People.CreateUser(ctx, config.User{ID: "eve"})) }},
		{"create membership g", func() error { return d.People.AddMember(ctx, "g", "eve") }},
		{"", func() error { return d.People.AddMember(ctx, "g", "eve") }},
		{"delete membership g", func() error { return d.People.RemoveMember(ctx, "g", "eve") }},
		{"update password eve", func() error { return errOf(d.People.SetPassword(ctx, "eve", providertest.Password)) }},
		{"disable user eve", func() error { return d.People.SetUserDisabled(ctx, "eve", true) }},
		{"enable user eve", func() error { return d.People.SetUserDisabled(ctx, "eve", false) }},
		{"delete user eve", func() error { return d.People.DeleteUser(ctx, "eve") }},
		{"create client c", func() error {
			return errOf(d.Catalog.CreateClient(ctx, config.Client{ID: "c", Secret: providertest.Secret}))
		}},
		{"", func() error {
			return errOf(d.Catalog.UpdateClient(ctx, "c", func(*config.Client) error { return nil }))
		}},
		{"update secret c", func() error { return errOf(d.Catalog.RotateSecret(ctx, "c", 0)) }},
		{"delete client c", func() error { return d.Catalog.DeleteClient(ctx, "c") }},
		{"disable domain default", func() error { return d.Catalog.SetDomainDisabled(ctx, "default", true) }},
	} {
		f.equal(strings.Join(f.audits(step.change), ", "), step.want)
	}
}

func BenchmarkSearchAmong100000Users(b *testing.B) {
	d := providertest.Start(b, "").App.Core
	var wg sync.WaitGroup
	for worker := range 16 {
		wg.Go(func() {
			for i := worker; i < 100_000; i += 16 {
				must(d.People.CreateUser(b.Context(), config.User{ID: fmt.Sprint("user", i), Name: fmt.Sprint("Kim Berg", i), Email: fmt.Sprint("kim", i, "@example.com")}))
			}
		})
	}
	wg.Wait()
	for b.Loop() {
		if users, _, err := d.People.Users(b.Context(), directory.Query{Search: "berg5"}); err != nil || len(users) != 50 {
			b.Fatal(len(users), err)
		}
	}
}
