package browser_test

import (
	"errors"
	"fmt"
	"net/http"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// Type presses keys in the field that has the focus.
func (b *tab) Type(keys string) *tab {
	b.t.Helper()
	must(b, chromedp.KeyEvent(keys))
	return b
}

// Search types into a picker, and waits for the suggestions for all that it typed.
func (b *tab) Search(keys string) *tab {
	b.t.Helper()
	b.Type(keys)
	testenv.Eventually(b.t, func() error {
		if eval[bool](b, `() => document.querySelector("#suggestions").hasAttribute("aria-busy")`) {
			return errors.New("the picker is still searching")
		}
		return nil
	})
	return b
}

// Enter presses that key as a keyboard does. Type would send its character even if a script cancels the key.
func (b *tab) Enter() *tab {
	b.t.Helper()
	call(b, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: "keyDown", Key: "Enter", Text: "\r", WindowsVirtualKeyCode: '\r'})
	return b
}

func TestANewInstallationInTheConsole(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "{users: [{id: diana, name: Diana Example, groups: [ops]}], clients: []}", providertest.WithRedis(config.Embedded))
	b := openConsole(t, p).Expect("Nothing is saved", "First steps").Inspect("new-overview").Click("New client").Inspect("new-client")
	for kind, want := range map[string]string{"Native or CLI": "Name Id Redirect URIs", "Service": "Name Id Scopes", "API": "Name Id"} {
		got := eval[string](b.Tap(kind), `() => [...document.querySelectorAll(".stack label")].filter(e => e.checkVisibility()).map(e => e.firstChild.data.trim()).join(" ")`)
		if got != want {
			t.Errorf("%s has the fields %q, want %q", kind, got, want)
		}
	}
	b.Tap("Service").Fill("name", "Nightly reports", "id", "reports", "service_scopes", "reports.read").Click("Create").Inspect("new-service")

	eval[bool](b, `() => (navigator.clipboard.writeText = async text => { window.copied = text }, true)`)
	for id, want := range map[string]string{"issuer": p.Issuer, "discovery": p.Issuer + "/.well-known/openid-configuration", "client-id": "reports", "secret": b.Text("#secret")} {
		if got := eval[string](b.Tap("[data-copy="+id+"]").Expect("Copied"), `() => window.copied`); got != want {
			t.Errorf("copied %q, want %q", got, want)
		}
	}
}

func TestPickingInTheConsole(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, consoleSettings)
	for i := range 30 {
		p.Admin(http.MethodPost, "/users", map[string]any{"id": fmt.Sprintf("a%02d", i), "name": fmt.Sprint("Sample User ", i)}).Expect(201)
	}
	p.Admin(http.MethodPost, "/users", `{"id": "z-7f3a", "name": "Kim Berg", "email": "kim@example.com"}`).Expect(201)
	p.Admin(http.MethodPost, "/projects", `{"id": "sales"}`).Expect(201)

	b := openConsole(t, p).Open(p.Issuer + "/admin/groups/writers").Tap("[name=user]").Expect("There are more").Inspect("pick-member")
	b.Search("berg").Expect("Kim Berg").Tap("#suggestion-0").Click("Add").Expect("Added z-7f3a")

	b.Open(p.Issuer+"/admin/projects/sales").Fill("role", "rep").Tap("[name=users]").Search("okaf").Expect("Bob Okafor").Type(kb.ArrowDown).Inspect("pick-holders")
	b.Enter().Search("kim@").Expect("Kim Berg").Type(kb.ArrowDown).Enter()
	if picked := eval[string](b, `() => document.activeElement.value`); picked != "bob\nz-7f3a\n" {
		t.Fatalf("the field holds %q", picked)
	}
	b.Click("Add the role")
	if holders := b.Text(".role p"); holders != "bob, z-7f3a" {
		t.Errorf("the role is held by %q", holders)
	}

	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
	b.Open(p.Issuer+"/admin/projects/sales").Fill("role", "lead", "find.users", "sample").Click("Add the role").Expect("Matches for")
	b.Photograph("pick-without-scripts").Tap("Sample User 1").Click("Add the role").Expect("Saved the role lead", "a01")
}

func TestOffboardingAndAStaleFormInTheConsole(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, consoleSettings)
	p.Admin(http.MethodPost, "/users", `{"id": "kim", "groups": ["ops", "writers"]}`).Expect(201)
	p.Admin(http.MethodPost, "/users/bob/credentials", `{"name": "Nightly backup", "project": "docs", "roles": ["editor"]}`).Expect(201)
	growTree(p)

	b := openConsole(t, p).Open(p.Issuer+"/admin/users/kim/account").Fill("name", "Kim Berg")
	p.Admin(http.MethodDelete, "/groups/ops/members/kim", nil).Expect(204)
	b.Click("Save").Expect("Nothing was saved").Inspect("stale-account").Click("Save").Expect("Saved.", "Kim Berg")
	b.Click("Link to set a password").Expect("Copy it now").Inspect("one-time-link")

	b.Open(p.Issuer + "/admin/users/bob/account").Click("Offboard").Expect("Firefox on Linux").Inspect("offboard-preview")
	b.Click("Offboard now").Expect("Bob Okafor is offboarded", "Nightly backup").Inspect("offboard-done")
}
