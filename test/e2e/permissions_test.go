package e2e_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestClaimsGoOnlyWhereTheyAreAskedFor(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	wiki := p.Client("wiki")
	first := wiki.Login(p.Browser(), "diana", "claims",
		`{"userinfo":{"name":{"essential":true},"unknown":null},"id_token":{"email":null},"introspection":{"groups":null}}`)
	for _, issued := range []providertest.Tokens{first, wiki.Refresh(first.Refresh).Tokens()} {
		expectMembers(t, p.Userinfo(issued.Access).JSON(), map[string]any{"name": "Diana Example", "email": nil, "groups": nil, "unknown": nil})
		expectMembers(t, providertest.Claims(t, issued.ID), map[string]any{"name": nil, "email": "diana@example.com", "groups": nil})
		expectMembers(t, p.Client("api").Introspect(issued.Access).JSON(), map[string]any{"name": nil, "email": nil, "groups": []string{"ops", "writers"}})
	}
}

func TestResourcesBecomeAudiences(t *testing.T) {
	t.Parallel()
	const files, mail, never = "https://files.example/", "https://mail.example/", "https://never.example/"
	p := providertest.Start(t, `clients: [{id: app, secret: ${SECRET}, scopes: [read], resources: ["`+files+`", "`+mail+`", "`+never+`"]}]`)
	app := p.Client("app")
	code := app.Code(p.Browser(), "diana", "scope", "openid read", "resource", files, "resource", mail)
	app.Redeem(code, "resource", never).ExpectError(http.StatusBadRequest, "invalid_target")
	first := app.Redeem(code, "resource", files).Tokens()
	expectMembers(t, providertest.Claims(t, first.Access), map[string]any{"aud": files, "scope": "openid read"})
	expectMembers(t, providertest.Claims(t, first.ID), map[string]any{"aud": "app"})
	second := app.Refresh(first.Refresh).Tokens()
	expectMembers(t, app.Introspect(second.Access).JSON(), map[string]any{"aud": []string{files, mail}})
}

func TestAuthorizationDetailsAreShownAndCarried(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: bank, secret: ${SECRET}, authorization_details_types: [payment, balance]}]`)
	const payment, balance = `{"type":"payment","amount":"12.50"}`, `{"type":"balance"}`
	bank := p.Client("bank")
	consent := bank.Authorize(p.Browser(), "authorization_details", "["+payment+","+balance+"]").
		Submit("username", "diana", "password", providertest.Password).ExpectText("payment", "12.50")
	reply := bank.Redeem(consent.Submit().Callback().Get("code"))
	both := map[string]any{"authorization_details": json.RawMessage("[" + payment + "," + balance + "]")}
	expectMembers(t, reply.JSON(), both)
	expectMembers(t, providertest.Claims(t, reply.Tokens().Access), both)
	expectMembers(t, bank.Introspect(reply.Tokens().Access).JSON(), both)

	bank.Refresh(reply.Tokens().Refresh, "authorization_details", `[{"type":"payment","amount":"99"}]`).
		ExpectError(http.StatusBadRequest, "invalid_authorization_details")
	expectMembers(t, bank.Refresh(reply.Tokens().Refresh, "authorization_details", "["+balance+"]").JSON(),
		map[string]any{"authorization_details": json.RawMessage("[" + balance + "]")})
}
