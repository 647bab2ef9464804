package person

import (
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestSubIsNeverGivenToSomeoneElse(t *testing.T) {
	t.Parallel()
	w, given := start(t, clients), map[string]bool{}
	for i, id := range []string{"jonas", "jonas", "jonas", "Jonas"} {
		created := w.create(id)
		public := w.sub("wiki", id)
		w.equal("the sub that admins see", created["sub"], public)
		w.equal("the sub is the id", public == id, i == 0)
		for _, sub := range []string{public, w.sub("private", id)} {
			w.equal("given before: "+sub, given[strings.ToLower(sub)], false)
			given[strings.ToLower(sub)] = true
		}
		w.contains(w.admin("GET /users?search="+public, nil).Body, `"`+id+`"`)
		w.admin("DELETE /users/"+id, nil)
	}
}

func TestNewSubIsTheSameEverywhere(t *testing.T) {
	t.Parallel()
	notices := make(chan string, 10)
	app := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { notices <- r.FormValue("logout_token") }))
	defer app.Close()
	w := start(t, `
clients:
  - {id: wiki, secret: ${SECRET}, skip_consent: true, backchannel_logout_uri: "`+app.URL+`"}
  - {id: api, secret: ${SECRET}, grant_types: ["urn:ietf:params:oauth:grant-type:token-exchange"], exchange_from: [wiki], resource_server: true}`)
	wiki, api, b := w.Client("wiki"), w.Client("api"), w.Browser()
	logoutSub := func() any {
		w.admin("DELETE /users/jonas", nil)
		w.Pass()
		if len(notices) != 1 {
			t.Fatalf("got %d logout tokens", len(notices))
		}
		return providertest.Claims(t, <-notices)["sub"]
	}
	w.create("jonas")
	leaver := wiki.Login(w.Browser(), "jonas")
	w.equal("the leaver's logout token", logoutSub(), "jonas")

	sub := w.create("jonas")["sub"]
	tokens := wiki.Login(b, "jonas", "scope", "openid profile")
	info := w.Userinfo(tokens.Access).JSON()
	for what, claims := range map[string]object{
		"ID token": providertest.Claims(t, tokens.ID), "access token": providertest.Claims(t, tokens.Access), "userinfo": info,
		"introspection": api.Introspect(tokens.Access).JSON(), "refresh token": wiki.Introspect(tokens.Refresh).JSON(),
		"exchange": providertest.Claims(t, api.Exchange(tokens.Access).Tokens().Access),
	} {
		w.equal(what, claims["sub"], sub)
	}
	w.equal("preferred_username", info["preferred_username"], "jonas")
	w.equal("the own hint", wiki.Silent(b, "id_token_hint", tokens.ID).Has("code"), true)
	w.equal("the leaver's hint", wiki.Silent(b, "id_token_hint", leaver.ID).Get("error"), "login_required")
	w.equal("the leaver's token", api.Active(leaver.Access), false)
	w.equal("the logout token", logoutSub(), sub)
}

func TestSamePersonGetsTheirSubBack(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	subs := func() [2]string { return [2]string{w.sub("wiki", "jonas"), w.sub("private", "jonas")} }
	leave := func() { w.admin("DELETE /users/jonas", nil) }
	w.create("jonas", "email", "weber@example.com")
	weber := subs()
	leave()
	w.create("jonas", "email", "okafor@example.com")
	okafor := subs()
	leave()

	w.create("jonas", "same_person", true)
	w.equal("as the same person", subs(), okafor)
	leave()
	w.equal("warnings", w.importUser("jonas", "Weber@example.com")["warnings"], nil)
	w.equal("imported with the first one's email", subs(), weber)
	leave()
	w.contains(w.importUser("jonas", "new@example.com")["warnings"], "another email")
	w.equal("imported with a new email", subs(), weber)
	leave()

	console := w.Browser()
	console.Get("/admin").SignIn("diana")
	console.Get("/admin/users/-/new").Press("Create", "id", "jonas", "same_person", "on").ExpectText("Public sub jonas")
	leave()

	w.Restart(clients + "users: [{id: Jonas, email: other@example.com}]")
	w.equal("declared", subs(), weber)
	w.contains(w.Log(), "returns to the settings file with another email")
}

func TestNewcomerGetsAPasskeyHandleOfTheirOwn(t *testing.T) {
	t.Parallel()
	w, handles := start(t, clients, providertest.WithIssuer(issuer)), map[string]bool{}
	for range 2 {
		w.create("jonas")
		u, err := w.App.Core.People.User(t.Context(), "jonas")
		w.ok(err)
		options, err := w.App.Core.Factors.BeginPasskey(t.Context(), mfa.Enrolment{User: u})
		w.ok(err)
		handles[regexp.MustCompile(`"id":"[\w-]{43}"`).FindString(options)] = true
		w.admin("DELETE /users/jonas", nil)
	}
	w.equal("handles", len(handles), 2)
}

func TestFileWarnsWhenItTakesOverSomeoneElse(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	w.create("jonas", "email", "okafor@example.com")
	w.Restart(clients + "users: [{id: jonas, email: weber@example.com}]")
	w.contains(w.Log(), "takes over a user with another email")
}

func TestGeneratedSubCannotBeTakenAsAnID(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	w.create("jonas")
	w.admin("DELETE /users/jonas", nil)
	sub := fmt.Sprint(w.create("jonas")["sub"])
	w.importUser(sub, "other@example.com")
	w.equal("two users share a sub", w.sub("wiki", sub) == sub, false)
	w.Admin(http.MethodPost, "/users", object{"id": "client:wiki"}).Expect(http.StatusBadRequest)
}

func TestNewcomerIsWarnedOfWhatTheFileGivesTheID(t *testing.T) {
	t.Parallel()
	w := start(t, "projects: [{id: docs, roles: {editor: {users: [jonas]}}}]")
	w.equal("warnings", w.create("jonas")["warnings"], nil)
	w.admin("DELETE /users/jonas", nil)
	w.contains(w.create("jonas")["warnings"], `the role "editor" of the project "docs"`)
}

func TestUndoneImportUsesUpNoID(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	for id, signsIn := range map[string]bool{"unseen": false, "seen": true} {
		w.importUser(id, id+"@example.com")
		if signsIn {
			w.sub("wiki", id)
		}
		w.ok(w.App.Core.People.UndoImport(t.Context(), id))
		w.equal(id+" gets a new sub", w.create(id)["sub"] != id, signsIn)
	}
}

func TestDeletedIDsSurviveARestore(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	w.create("before")
	w.create("again")
	w.admin("DELETE /users/before", nil)
	w.admin("DELETE /users/again", nil)
	again := w.create("again")["sub"]
	file := w.export()
	w.create("after")
	w.admin("DELETE /users/after", nil)

	w.restore(file)
	w.equal("deleted after the export, and has the sub", w.create("after")["sub"] == "after", false)
	fresh := start(t, clients)
	fresh.restore(file)
	fresh.Restart(clients)
	w.equal("deleted before the export, and has the sub", fresh.create("before")["sub"] == "before", false)
	w.equal("a generated sub", fresh.sub("wiki", "again"), again)
}

func TestDepartureShowsNothingOfThePerson(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	w.create("jonas", "email", "weber@example.com", "name", "Jonas Weber")
	w.sub("payroll", "jonas")
	w.admin("DELETE /users/jonas", nil)
	var stored string
	w.ok(w.Store.Dump(t.Context(), func(c store.Change) error {
		if c.Space == store.UserSpace("jonas") {
			return errors.New("the user's space is not empty")
		}
		if c.Space == "departed" {
			text := string(c.Puts[0].Data)
			raw, _ := base64.RawURLEncoding.DecodeString(regexp.MustCompile(`[\w-]+$`).FindString(text))
			stored += c.Puts[0].Name + text + string(raw)
		}
		return nil
	}))
	if stored == "" || regexp.MustCompile(`(?i)jonas|weber|payroll`).MatchString(stored) {
		t.Errorf("the store holds %q", stored)
	}
}

func TestUpstreamAccountKeepsItsSubAndLendsItToNobody(t *testing.T) {
	t.Parallel()
	w := startBehindCorp(t)
	id := w.sub("wiki", "bob", viaCorp...)
	w.admin("DELETE /users/"+id, nil)
	w.equal("the same account again", w.sub("wiki", "bob", viaCorp...), id)

	// The user passes to another account, so its id no longer stands for bob's.
	w.admin("DELETE /users/"+id+"/identities/corp", nil)
	w.admin("PUT /users/"+id+"/identities/corp", object{"subject": "diana"})
	w.admin("DELETE /users/"+id, nil)
	w.equal("bob has the sub that diana had", w.sub("wiki", "bob", viaCorp...) == id, false)

	first := w.provision("kim", "k1")
	w.deprovision(first)
	w.equal("provisioned twice with one sub", w.user(w.provision("kim", "k1"))["sub"] == first, false)
}
