package e2e_test

import (
	"net/http"
	"net/url"
	"os/exec"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// warns wants a command to succeed with the text on standard error, or with nothing there if the text is empty.
func (s cliShell) warns(want, line string) {
	s.t.Helper()
	cmd := exec.CommandContext(s.t.Context(), testenv.Binary(s.t), strings.Fields(line)...)
	var stderr strings.Builder
	cmd.Dir, cmd.Env, cmd.Stdin, cmd.Stderr = s.dir, s.env, strings.NewReader(s.stdin), &stderr
	if err := cmd.Run(); err != nil || !strings.Contains(stderr.String(), want) || want == "" && stderr.Len() > 0 {
		s.t.Errorf("tenure %s: %v, with the warnings %q, want %q", line, err, &stderr, want)
	}
}

func TestHintThatOffboardingWouldTakeTheLastAdmin(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	shell, diana := cliFor(t, s.Provider), s.console("diana")
	shell.warns("diana is the last admin, so without --dry-run this will be refused", "users offboard diana --dry-run --keep-admin")
	shell.warns("will leave the console without one", "users offboard diana --dry-run")
	shell.warns("", "users offboard bob --dry-run --keep-admin")
	diana.Get("/admin/users/diana/offboard").ExpectText("diana is the last admin")

	s.call(204, "PUT /groups/ops/members/nora")
	shell.warns("", "users offboard diana --dry-run --keep-admin")
	s.expectSame("the preview warns", strings.Contains(diana.Get("/admin/users/diana/offboard").Text(), "last admin"), false)
}

func TestHintsReadAReferenceAsItWasMeant(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, behindProxy)
	shell, lookup := cliFor(t, p), p.Browser().Get("/admin/explain").SignIn("diana")
	own := referenceOn(t, p.Client("wiki").Authorize(p.Browser(), "redirect_uri", "https://elsewhere.example/"))
	for _, typed := range []string{strings.ToUpper(own), "Reference for an administrator: " + own, "X-Request-Id: " + own, `"` + own + `"`, own + "."} {
		shell.expect(0, "redirect_uri_mismatch", "audit show", typed)
		lookup.Press("Look up", "reference", typed).ExpectText("redirect_uri_mismatch")
	}
	for typed, want := range map[string]string{
		"it does not work": "That is not a reference", own[1:]: "does not look like a reference", "0123456789ABCDEF": "It may be too old",
	} {
		shell.expect(3, want, "audit show", typed)
		lookup.Press("Look up", "reference", typed).ExpectText(want)
	}

	const proxys = "ABCDEF0123456789"
	req := p.Request(http.MethodGet, "/admin/v1/users", nil)
	req.Header.Set("X-Request-Id", proxys)
	p.Do(req).Expect(http.StatusUnauthorized)
	shell.expect(0, "wrong_token", "audit show", proxys)
}

func TestHintsInTheAuditHistory(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	shell, diana := cliFor(t, s.Provider), s.console("diana")
	s.call(201, "POST /clients", typedClient("g1", ""))
	shell.warns(`did you mean "g1"?`, "audit list --client G1")
	shell.warns(`did you mean "diana"?`, "audit list --user dianna")
	shell.warns("", "audit list --client g1 --outcome failure")
	diana.Get("/admin/audit?client=G1").ExpectText(`did you mean "g1"?`)
	diana.Get("/admin/audit?" + url.Values{"since": {"2030-01-02"}, "until": {"2030-01-01"}}.Encode()).ExpectText("first day is later than the last day")
}

func TestHintThatAnIDDiffersOnlyInCase(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	s.warns(`"Wiki" is a new client: did you mean "wiki"?`, 201, "POST /clients", typedClient("Wiki", ""))
	s.warns("", 201, "POST /clients", typedClient("wikis", ""))
	s.warns("", 201, "POST /projects", `{"id": "docs"}`)
	s.console("diana").Get("/admin/projects").Press("Create", "id", "DOCS").ExpectText(`"DOCS" is a new project: did you mean "docs"?`)
}

func TestHintNamesWhoWasDroppedFromAllow(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	shell := cliFor(t, s.Provider)
	s.warns("", 201, "POST /clients", typedClient("app", `, "allow": {"groups": ["ops"], "users": ["bob", "max"]}`))
	shell.warns(`allow no longer has the group "ops".`, "clients update app --allow-group desk")
	shell.warns("", "clients update app --allow-group desk --allow-group ops")
	shell.warns(`allow no longer has the user "max".`, "clients update app --allow-user bob@example.com")
	s.warns("", 200, "PATCH /clients/app", `{"allow": null}`)
}

func TestHintThatAPasswordIsCommon(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	shell := cliFor(t, s.Provider)
	shell.input("password").warns("a common one", "users create kim --password-stdin")
	shell.input(providertest.Password).warns("", "users set-password kim")
	shell.input("kim@2026").warns("a common one", "users set-password kim")
	s.Browser().Get("/account").Submit("username", "kim", "password", "kim@2026").ExpectText("Sign out")

	shell.warns("", "users create lee")
	shell.expect(0, `"no_password"`, "explain lee wiki --json")
}

func TestHintThatARedirectURIHasAVariable(t *testing.T) {
	t.Parallel()
	a := startAdminAPI(t, "")
	a.warns(`"https://$HOST/cb" has $HOST, which nothing has filled in, and redirect URIs match exactly: write the value in its place.`,
		201, "POST /clients", `{"id": "app", "redirect_uris": ["https://$HOST/cb", "https://app.example/$metadata"]}`)
	a.warns("", 200, "PATCH /clients/app", `{"name": "App"}`)
}

func TestHintSaysWhyARequestIsForSomeoneElse(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	s.lapseAndAsk("hal", "wiki")
	s.console("hal").Get("/admin/requests").ExpectText("You may not answer this request: someone else must decide on your own access.")
	s.console("vera").Get("/admin/requests").ExpectText("You may not answer this request: your role is viewer.")
}
