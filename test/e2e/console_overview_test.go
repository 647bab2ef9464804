package e2e_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestTheOverviewShowsWhoLapsesAndWhoWaits(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	for id, window := range map[string]string{"crm": "90d", "pay": "70d"} {
		p.Admin("POST", "/clients", map[string]any{"id": id, "redirect_uris": []string{providertest.CallbackOf(id)}, "access_expiry": map[string]string{"after": window}}).Expect(201)
	}
	idle := func(user, client string, days int) {
		t.Helper()
		p.Admin("POST", "/users", map[string]string{"id": user}).Expect(201)
		used := p.Clock.Now().AddDate(0, 0, -days)
		if _, err := p.App.Sessions.ImportAccess(t.Context(), user, client, used, used); err != nil {
			t.Fatal(err)
		}
	}
	for i := range 6 {
		idle(fmt.Sprint("back", i), "crm", 89)
	}
	idle("ann", "crm", 85)
	idle("cy", "pay", 67)
	idle("off", "crm", 88)
	idle("fine", "crm", 10)
	idle("late", "crm", 100)
	if err := p.App.Sessions.RequestAccess(t.Context(), "late", "crm", "I am back."); err != nil {
		t.Fatal(err)
	}
	p.Clock.Advance(duration.Day / 24)
	p.Pass()
	diana := signInToConsole(p)
	expectLapsing := func(want string) {
		t.Helper()
		_, got, _ := strings.Cut(diana.Get("/admin").Text(), "Whole list ")
		if got, _, _ = strings.Cut(got, " 1 Access requests"); got != want {
			t.Errorf("about to lapse: %q, want %q", got, want)
		}
	}
	diana.Get("/admin").ExpectText("Answer 1 request late crm: I am back.", "back4").Follow("Whole list").ExpectText("back5", "off", "ann")

	for i := range 6 {
		p.Admin("PUT", fmt.Sprintf("/users/back%d/access/crm", i), nil).Expect(http.StatusOK)
	}
	p.Admin("POST", "/users/off/disable", nil).Expect(204)
	expectLapsing("cy pay, last used 67 days ago in 3 days ann crm, last used 85 days ago in 5 days")

	p.Admin("PATCH", "/clients/crm", `{"access_expiry": {"after": "87d"}}`).Expect(200)
	p.Admin("DELETE", "/users/cy", nil).Expect(204)
	expectLapsing("ann crm, last used 85 days ago in 2 days")
}

func TestTheOverviewLeadsThroughTheFirstSteps(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "{users: [{id: diana, groups: [ops]}], clients: []}")
	diana, app := signInToConsole(p), p.Client("app")
	created := diana.Get("/admin").ExpectText("First steps").Follow("New client").Press("Create", "id", "app", "redirect_uris", app.RedirectURI)
	app.Secret = consoleSecret(created)
	diana.Get("/admin").ExpectText("Done: Register an app").Follow("Connect app").ExpectText("Discovery URL")
	app.Login(diana, "diana")
	diana.Get("/admin").ExpectText("Done: Sign in to the app").Follow("New user").Press("Create", "id", "kim")
	if text := diana.Get("/admin").Text(); strings.Contains(text, "First steps") || strings.Contains(text, "Nothing is saved") {
		t.Errorf("the overview still says: %s", text)
	}
}

func TestTheConsoleWarnsThatTheEmbeddedStoreSavesNothing(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "", providertest.WithRedis(config.Embedded))
	signInToConsole(p).Get("/admin/users/-/new").ExpectText("Nothing is saved")
}
