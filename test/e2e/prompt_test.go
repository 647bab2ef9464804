package e2e_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func expectPasswordPrompt(t *testing.T, page *providertest.Page) *providertest.Page {
	t.Helper()
	if forms := page.Forms(); len(forms) == 0 || !forms[0].Values.Has("password") {
		t.Fatalf("want the login page, got %s", page)
	}
	return page
}

// idClaimsAt redeems the code that a page delivers.
func idClaimsAt(t *testing.T, c *providertest.Client, page *providertest.Page) map[string]any {
	t.Helper()
	if !page.Callback().Has("code") {
		t.Fatalf("want a code, got %s", page)
	}
	return providertest.Claims(t, c.Redeem(page.Callback().Get("code")).Tokens().ID)
}

func TestPromptNoneNeverShowsAPage(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	expectCallbackError(t, wiki.Authorize(b, "prompt", "none"), "login_required")
	p.Client("mail").Login(b, "diana")
	expectCallbackError(t, wiki.Authorize(b, "prompt", "none"), "consent_required")

	first := wiki.Login(b, "diana")
	same := map[string]any{"sub": "diana", "auth_time": p.Clock.Now().Unix()}
	p.Clock.Advance(time.Hour) // The hint has expired, and still serves.
	expectMembers(t, idClaimsAt(t, wiki, wiki.Authorize(b, "prompt", "none")), same)
	expectMembers(t, idClaimsAt(t, wiki, wiki.Authorize(b, "prompt", "none", "id_token_hint", first.ID)), same)
	expectCallbackError(t, wiki.Authorize(b, "prompt", "none", "scope", "openid email"), "consent_required")
	expectCallbackError(t, wiki.Authorize(b, "prompt", "none", "max_age", "3599"), "login_required")
}

func TestPromptLoginAndMaxAgeAdvanceAuthTime(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	mail.Login(b, "diana")
	for _, params := range [][]string{{"prompt", "login"}, {"prompt", "select_account"}, {"max_age", "9"}, {"max_age", "0"}} {
		before := p.Clock.Now().Unix()
		p.Clock.Advance(10 * time.Second)
		expectMembers(t, idClaimsAt(t, mail, mail.Authorize(b, "max_age", "10")), map[string]any{"auth_time": before})
		page := expectPasswordPrompt(t, mail.Authorize(b, params...)).SignIn("diana")
		expectMembers(t, idClaimsAt(t, mail, page), map[string]any{"auth_time": p.Clock.Now().Unix()})
	}
	expectPasswordPrompt(t, mail.Authorize(b, "prompt", "login")) // Also within the same second.
}

func TestPromptLoginCannotBeSkipped(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	mail.Login(b, "diana")
	login := mail.Authorize(b, "prompt", "login")
	expectPasswordPrompt(t, b.Get("/authorize/resume?"+login.URL.RawQuery))
}

func TestTimeOnTheConsentPageDoesNotCountTowardsMaxAge(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	p.Client("mail").Login(b, "diana")
	consent := wiki.Authorize(b, "max_age", "5")
	p.Clock.Advance(time.Minute)
	idClaimsAt(t, wiki, consent.Submit())
}

func TestLoginAtAnotherClientLeavesAuthTimeAlone(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	issued, first := wiki.Login(b, "diana"), p.Clock.Now().Unix()
	p.Clock.Advance(time.Minute)
	p.Client("mail").Login(b, "diana", "prompt", "login")
	expectMembers(t, providertest.Claims(t, wiki.Refresh(issued.Refresh).Tokens().ID), map[string]any{"auth_time": first})
}

func TestTwoTabsFinishInEitherOrder(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, mail, b := p.Client("wiki"), p.Client("mail"), p.Browser()
	first, second := wiki.Authorize(b, "prompt", "login"), mail.Authorize(b, "prompt", "login")
	consent := first.Submit("username", "diana", "password", providertest.Password)
	idClaimsAt(t, mail, second.SignIn("diana"))
	idClaimsAt(t, wiki, consent.Submit())
}

func TestIdleTabCostsNothing(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki, b := p.Client("wiki"), p.Browser()
	first := wiki.Authorize(b)
	for range 20 {
		p.Clock.Advance(5 * time.Minute)
		wiki.Authorize(b)
	}
	if cookies := b.Jar.Cookies(first.URL); len(cookies) != 1 {
		t.Errorf("there are %d cookies", len(cookies))
	}
	if page := first.SignIn("diana"); page.Callback() != nil {
		t.Errorf("an abandoned flow gives %s", page)
	}
}

func TestRequestForAnotherUserEndsWithoutALoop(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	bobs := mail.Login(p.Browser(), "bob")
	mail.Login(b, "diana")
	for _, params := range [][]string{{"id_token_hint", bobs.ID}, {"claims", `{"id_token":{"sub":{"value":"bob"}}}`}} {
		expectCallbackError(t, mail.Authorize(b, append(params, "prompt", "none")...), "login_required")
		expectCallbackError(t, expectPasswordPrompt(t, mail.Authorize(b, params...)).SignIn("diana"), "login_required")
	}
	expectMembers(t, idClaimsAt(t, mail, mail.Authorize(b, "id_token_hint", bobs.ID).SignIn("bob")), map[string]any{"sub": "bob"})
	expectCallbackError(t, mail.Authorize(b, "id_token_hint", bobs.Access), "invalid_request")
	expectCallbackError(t, p.Client("wiki").Authorize(b, "id_token_hint", bobs.ID), "invalid_request")
}

func TestOnlyAnEssentialACRIsADemand(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	mail, b := p.Client("mail"), p.Browser()
	mail.Login(b, "bob")
	for _, params := range [][]string{
		{"acr_values", "1 2"}, {"acr_values", "2"}, {"acr_values", "2", "prompt", "none"},
		{"claims", `{"id_token":{"acr":{"values":["2"]}}}`}, {"claims", `{"id_token":{"acr":{"essential":true}}}`},
	} {
		expectMembers(t, idClaimsAt(t, mail, mail.Authorize(b, params...)), map[string]any{"acr": "1", "amr": []string{"pwd"}})
	}
	const demand = `{"id_token":{"acr":{"essential":true,"value":"2"}}}`
	expectCallbackError(t, mail.Authorize(b, "claims", demand, "prompt", "none"), "interaction_required")
	stepUp := mail.Authorize(b, "claims", demand)
	if stepUp.Callback() != nil {
		t.Fatalf("one factor is enough: %s", stepUp)
	}
	expectCallbackError(t, b.Get("/authorize/resume?"+stepUp.URL.RawQuery), "unmet_authentication_requirements")
	expectCallbackError(t, mail.Authorize(b, "claims", `{"id_token":{"acr":{"essential":true,"values":["gold",2]}}}`), "unmet_authentication_requirements")
}

func TestUserWhoIsNotAllowedIsToldSo(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: wiki, secret: ${SECRET}, allow: {groups: [writers]}}]`)
	wiki, b := p.Client("wiki"), p.Browser()
	wiki.Authorize(b).SignIn("bob").Expect(http.StatusForbidden)
	got := expectCallbackError(t, wiki.Authorize(b, "prompt", "none"), "access_denied")
	b.Get(got.Get("error_uri")).Expect(http.StatusForbidden)
}
