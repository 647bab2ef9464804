// Package week_test follows the guide to a team's first week, with the real command.
package week_test

import (
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const (
	oneTimeLink = `(http://localhost:\d+/recover\?token=[\w-]+)`
	chosen      = providertest.Password
	chosenLater = "a heron stood in the reeds"
)

// A team is what the guide's people have at hand.
type team struct {
	*guide
	p    *providertest.Provider
	wiki *providertest.Client

	kim, lee             *providertest.Browser
	kimTokens, leeTokens providertest.Tokens
}

func TestTheFirstWeekGoesAsTheGuideSays(t *testing.T) {
	w := &team{guide: openGuide(t, "../../docs/getting-started/first-week.md")}
	w.startTheProvider()
	w.addPeopleAndAnApp()
	w.someoneIsRefused()
	w.aHelpdeskResetsAPassword()
	w.someoneLeaves()
	w.makeABackup()
	w.moveToRedis()
}

func (w *team) startTheProvider() {
	printed, serve := w.run()
	w.edit("tenure.yaml", `:9400\b`, fmt.Sprint(":", testenv.FreePort(w.t)))
	w.p = providertest.Attach(w.t, filepath.Join(w.dir, "tenure.yaml"))
	w.serve(serve, w.p.Ready)

	first, admin := find(w.t, `Password +(\S+)`, printed)[0], w.p.Browser()
	admin.Get("/admin").Submit("username", "admin", "password", first).Expect(http.StatusOK)
	admin.Get("/account/security").ExpectText("Add a passkey")
	admin.Get("/account/security/password").Submit("password", chosen, "confirm", chosen).Expect(http.StatusOK)
	w.p.Browser().Get("/admin").SignIn("admin").ExpectText("Overview")
}

func (w *team) choosePassword(link, password string) {
	w.t.Helper()
	w.p.Browser().Get(link).Submit("password", password, "confirm", password).ExpectText("Your password is set")
}

func (w *team) runAndUseLinks() {
	w.t.Helper()
	printed, _ := w.run()
	for _, link := range find(w.t, oneTimeLink, printed) {
		w.choosePassword(link, chosen)
	}
}

func (w *team) addPeopleAndAnApp() {
	w.runAndUseLinks()
	printed, _ := w.run()
	w.wiki = w.p.Client("wiki")
	w.wiki.Secret, w.wiki.RedirectURI = find(w.t, `(?i)secret.*\s(\S{32,})`, printed)[0], "https://wiki.example.com/callback"
	w.kim = w.p.Browser()
	w.kimTokens = w.wiki.Login(w.kim, "kim")
}

func (w *team) someoneIsRefused() {
	w.lee = w.p.Browser()
	refused := w.wiki.Authorize(w.lee).SignIn("lee").ExpectText("open to certain people and groups")
	reference := find(w.t, `\b([0-9a-f]{16})\b`, refused.Text())[0]
	if out, err := w.try("tenure audit show " + reference); err != nil || !strings.Contains(out, "not_allowed") {
		w.t.Errorf("the reference leads to %s, %v", out, err)
	}
	w.runAndCompare()
	w.run()
	w.leeTokens = w.wiki.Login(w.lee, "lee")
}

func (w *team) aHelpdeskResetsAPassword() {
	w.runAndUseLinks()
	sam := w.p.Browser()
	sam.Get("/admin").SignIn("sam").Expect(http.StatusForbidden)
	w.edit("tenure.yaml", `^admin:\n`, "admin:\n"+w.next("yaml"))
	w.stop()
	_, serve := w.run()
	w.serve(serve, w.p.Ready)
	w.kimTokens = w.wiki.Refresh(w.kimTokens.Refresh).Tokens()
	w.p.Browser().Get("/admin").SignIn("admin").ExpectText("Overview")

	account := sam.Get("/admin/users/kim").Follow("Account")
	w.choosePassword(find(w.t, oneTimeLink, account.Press("Link to set a password").Body)[0], chosenLater)
	w.wiki.Refresh(w.kimTokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	w.kim.Get("/account").Submit("username", "kim", "password", chosenLater).ExpectText("Your account")
	w.kimTokens = w.wiki.Login(w.kim, "kim")

	forms := account.Forms()
	links := forms[slices.IndexFunc(forms, func(f providertest.Form) bool { return f.Submissions()[0].Get("purpose") == "password" })]
	sam.Post(strings.Replace(links.Action.String(), "/kim", "/admin", 1), links.Submissions()[0]).ExpectText("it takes an admin")
}

func (w *team) someoneLeaves() {
	w.p.Userinfo(w.leeTokens.Access).Expect(http.StatusOK)
	w.runAndCompare()
	w.expectKimInAndLeeOut()
}

func (w *team) expectKimInAndLeeOut() {
	w.t.Helper()
	w.p.Userinfo(w.kimTokens.Access).Expect(http.StatusOK)
	w.kimTokens = w.wiki.Refresh(w.kimTokens.Refresh).Tokens()
	if answer := w.wiki.Silent(w.kim); !answer.Has("code") {
		w.t.Errorf("kim's silent renewal got %v", answer)
	}
	w.p.Userinfo(w.leeTokens.Access).Expect(http.StatusUnauthorized)
	w.wiki.Refresh(w.leeTokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	if page := w.wiki.Authorize(w.lee).SignIn("lee"); page.Callback().Has("code") {
		w.t.Error("lee got a code")
	}
}

func (w *team) makeABackup() {
	w.run()
	restore := `mkdir spare && cp tenure.yaml spare && cd spare && tenure import ../tenure.backup`
	if out, err := w.try(restore); err != nil || strings.Contains(out, "warning") {
		w.t.Errorf("restoring the backup printed %s, %v", out, err)
	}
}

func (w *team) moveToRedis() {
	w.run()
	setting := strings.Replace(w.next("yaml"), "redis://127.0.0.1:6379/0", redistest.Start(w.t).URL(), 1)
	w.edit("redis.yaml", `^database:.*\n`, setting)
	w.stop()
	_, serve := w.run()
	if out, err := w.try("tenure serve"); err == nil || !strings.Contains(out, "has moved") {
		w.t.Errorf("serving the old file printed %s, %v", out, err)
	}
	w.serve(serve, w.p.Ready)
	w.expectKimInAndLeeOut()
}
