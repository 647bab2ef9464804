package directory_test

import (
	"context"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/core"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/tokens"
)

func TestDisablingAndDeletingRevoke(t *testing.T) {
	f, ctx := start(t, upstreams), t.Context()
	d := f.App.Core
	f.addUser("eve")
	f.addDocs(nil)
	f.addClient(config.Client{ID: "app"})
	for _, c := range []struct {
		id      string
		disable func(context.Context, string, bool) error
		remove  func(context.Context, string) error
		want    selected
	}{
		{"eve", d.People.SetUserDisabled, d.People.DeleteUser, selected{UserID: "eve"}},
		{"app", d.Catalog.SetClientDisabled, d.Catalog.DeleteClient, selected{ConsumerID: "app"}},
		{"docs", d.Catalog.SetProjectDisabled, d.Catalog.DeleteProject, selected{ProjectID: "docs"}},
		{"corp", d.Catalog.SetDomainDisabled, nil, selected{DomainID: "corp"}},
	} {
		for range 2 { // Repeating a call that seemed to fail must complete it.
			f.revokes(func() error { return c.disable(ctx, c.id, true) }, c.want)
		}
		f.revokes(func() error { return c.disable(ctx, c.id, false) })
		f.is(c.disable(ctx, "nobody", true), store.ErrNotFound)
		if c.remove != nil {
			f.revokes(func() error { return c.remove(ctx, c.id) }, c.want)
			f.is(c.remove(ctx, c.id), store.ErrNotFound)
		}
	}
}

func TestANewPasswordRevokesAndANewNameDoesNot(t *testing.T) {
	f, ctx := start(t, ""), t.Context()
	f.addUser("eve")
	f.revokes(func() error { return errOf(f.people().SetPassword(ctx, "eve", providertest.Password)) }, selected{UserID: "eve"})
	f.revokes(func() error {
		return errOf(f.people().UpdateUser(ctx, "eve", func(u *config.User) error { u.Name, u.Groups = "Eve", []string{"new"}; return nil }))
	})
}

// holdToken signs a user in at an app, so that there is something to revoke, and returns the grant's id.
func (f fixture) holdToken(user, client string) string {
	access := f.Client(client).Login(f.Browser(), user, "scope", "openid groups").Access
	return must(f.App.Sessions.Check(f.t.Context(), access)).Token.Grant
}

func (f fixture) addPerson(id string, groups ...string) {
	must(f.people().CreateUser(f.t.Context(), config.User{ID: id, Groups: groups, Password: providertest.Password}))
}

func TestLeavingAGroupRevokesWhatRestedOnItAlone(t *testing.T) {
	f := start(t, "")
	f.addPerson("eve", "a", "b")
	f.addDocs(map[string]members{
		"lost": {Groups: []string{"a"}}, "other": {Groups: []string{"a", "b"}}, "direct": {Users: []string{"eve"}, Groups: []string{"a"}},
	})
	f.addClient(config.Client{ID: "only", Secret: providertest.Secret, Allow: &members{Groups: []string{"a"}}})
	f.addClient(config.Client{ID: "either", Secret: providertest.Secret, Project: "docs", Allow: &members{Groups: []string{"a", "b"}}})
	only := f.holdToken("eve", "only")
	f.holdToken("eve", "either")
	f.revokes(func() error { return f.people().RemoveMember(t.Context(), "a", "eve") },
		selected{UserID: "eve", ConsumerID: "either", TokenType: tokens.AccessToken, GroupID: "a"},
		selected{UserID: "eve", ConsumerID: "either", TokenType: tokens.AccessToken, ProjectID: "docs", RoleID: "lost"},
		selected{UserID: "eve", ConsumerID: "only", AccessTokenID: only})
}

func TestChangingARoleRevokesItOnlyForThoseWhoLoseIt(t *testing.T) {
	f := start(t, "")
	f.addPerson("eve", "a")
	f.addPerson("kim", "a", "b")
	f.addDocs(map[string]members{"editor": {Users: []string{"diana", "bob"}, Groups: []string{"a", "b"}}})
	f.addClient(config.Client{ID: "app", Secret: providertest.Secret, Project: "docs"})
	for _, user := range []string{"diana", "bob", "eve", "kim"} {
		f.holdToken(user, "app")
	}
	editor := func(user string) selected {
		return selected{UserID: user, ConsumerID: "app", TokenType: tokens.AccessToken, ProjectID: "docs", RoleID: "editor"}
	}
	set := func(roles map[string]members) func() error {
		return func() error {
			return errOf(f.catalog().UpdateProject(t.Context(), "docs", func(p *config.Project) error { p.Roles = roles; return nil }))
		}
	}
	f.revokes(set(map[string]members{"editor": {Groups: []string{"b", "ops"}}}), editor("eve"), editor("bob"))
	f.revokes(set(nil), editor("diana"), editor("kim"))
}

func TestNarrowingAllowRevokesThoseLeftOut(t *testing.T) {
	f := start(t, "")
	f.addUser("stranger")
	f.addClient(config.Client{ID: "app", Secret: providertest.Secret})
	app := f.Client("app")
	bob, diana := app.Login(f.Browser(), "bob"), app.Login(f.Browser(), "diana")
	grantOf := func(access string) selected {
		token := must(f.App.Sessions.Check(t.Context(), access)).Token
		return selected{UserID: token.User, ConsumerID: "app", AccessTokenID: token.Grant}
	}
	allow := func(m *members) func() error {
		return func() error {
			return errOf(f.catalog().UpdateClient(t.Context(), "app", func(c *config.Client) error { c.Allow = m; return nil }))
		}
	}
	f.revokes(allow(&members{Groups: []string{"writers"}}), grantOf(bob.Access))
	f.equal([]bool{app.Active(bob.Access), app.Active(diana.Access)}, []bool{false, true})
	f.revokes(allow(&members{}), grantOf(diana.Access))
	f.equal(f.standing("diana", "app").Allowed, false)
	f.revokes(allow(nil))
}

// intercepted lets a test step in around the commits to one space.
type intercepted struct {
	core.Backend
	space  store.Space
	commit func(commit func() error) error
}

func (b intercepted) Commit(ctx context.Context, c store.Change) error {
	if c.Space != b.space {
		return b.Backend.Commit(ctx, c)
	}
	return b.commit(func() error { return b.Backend.Commit(ctx, c) })
}

func (f fixture) mint(user string) *tokens.Token {
	return &tokens.Token{User: user, Seq: must(f.App.Core.DB.Sync(f.t.Context())).Last, IssuedAt: f.Clock.Now()}
}

func (f fixture) revoked(token *tokens.Token) bool {
	must(f.App.Core.DB.Sync(f.t.Context()))
	_, revoked := f.App.Core.Feed.Match(token)
	return revoked
}

func (f fixture) disableThrough(commit func(func() error) error) error {
	node := open(f.t.Context(), f.Config, intercepted{f.Store, store.UserSpace("bob"), commit}, core.Options{Now: f.Clock.Now})
	return node.People.SetUserDisabled(f.t.Context(), "bob", true)
}

func TestATokenMintedDuringAChangeIsRevoked(t *testing.T) {
	f := start(t, "")
	var token *tokens.Token
	f.ok(f.disableThrough(func(commit func() error) error {
		token = f.mint("bob")
		f.equal(f.revoked(token), false)
		return commit()
	}))
	f.equal(f.revoked(token), true)
}

func TestDyingRightAfterTheCommitLeavesNoOldTokenAlive(t *testing.T) {
	f := start(t, "")
	token := f.mint("bob")
	f.is(f.disableThrough(func(commit func() error) error {
		f.ok(commit())
		return store.ErrUnavailable
	}), store.ErrUnavailable)
	f.equal([]bool{f.user("bob").Disabled, f.revoked(token)}, []bool{true, true})
}
