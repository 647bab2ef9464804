package e2e_test

import (
	"net/http"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const managingApps = `
clients:
  - {id: bank, secret: ${SECRET}, grant_types: [authorization_code, refresh_token, client_credentials]}
  - {id: rival, secret: ${SECRET}, grant_types: [authorization_code, client_credentials], scopes: [grant_management_query]}
  - {id: spa}`

func manageGrant(p *providertest.Provider, method, id, token string) *providertest.Reply {
	req := p.Request(method, p.Endpoint("grant_management_endpoint")+"/"+id, nil)
	req.Header.Set("Authorization", "Bearer "+token)
	return p.Do(req)
}

func managedLogin(c *providertest.Client, b *providertest.Browser, action, id, scope string) (string, providertest.Tokens) {
	reply := c.Redeem(c.Code(b, "diana", "grant_management_action", action, "grant_id", id, "scope", scope))
	id, _ = reply.JSON()["grant_id"].(string)
	return id, reply.Tokens()
}

func TestGrantIsCreatedMergedReplacedAndRevoked(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, managingApps)
	bank, b := p.Client("bank"), p.Browser()
	manager := bank.Credentials("scope", "grant_management_query grant_management_revoke").Tokens().Access
	expectMembers(t, bank.Redeem(bank.Code(b, "diana")).JSON(), map[string]any{"grant_id": nil})

	id, previous := managedLogin(bank, b, "create", "", "openid email")
	for _, step := range []struct{ action, asked, granted string }{
		{"merge", "openid profile", "openid email profile"},
		{"replace", "openid groups", "openid groups"},
	} {
		same, issued := managedLogin(bank, b, step.action, id, step.asked)
		if same != id || id == "" || issued.Scope != step.granted {
			t.Fatalf("%s of %q gives %q with %q", step.action, id, same, issued.Scope)
		}
		expectMembers(t, manageGrant(p, http.MethodGet, id, manager).Expect(http.StatusOK).JSON(), map[string]any{"scopes": []map[string]string{{"scope": step.granted}}})
		bank.Refresh(previous.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
		previous = issued
	}
	expectMembers(t, bank.Refresh(previous.Refresh).JSON(), map[string]any{"grant_id": id})

	manageGrant(p, http.MethodDelete, id, manager).Expect(http.StatusNoContent)
	p.Userinfo(previous.Access).Expect(http.StatusUnauthorized)
	manageGrant(p, http.MethodGet, id, manager).Expect(http.StatusNotFound)
	expectCallbackError(t, bank.Authorize(b, "grant_management_action", "merge", "grant_id", id), "invalid_grant_id")
}

func TestOnlyItsOwnClientManagesAGrant(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, managingApps)
	bank, rival, b := p.Client("bank"), p.Client("rival"), p.Browser()
	id, issued := managedLogin(bank, b, "create", "", "openid")
	manageGrant(p, http.MethodGet, id, "nonsense").Expect(http.StatusUnauthorized)
	manageGrant(p, http.MethodGet, id, issued.Access).ExpectError(http.StatusForbidden, "insufficient_scope")
	manageGrant(p, http.MethodDelete, id, bank.Credentials("scope", "grant_management_query").Tokens().Access).ExpectError(http.StatusForbidden, "insufficient_scope")
	manageGrant(p, http.MethodDelete, id, rival.Credentials("scope", "grant_management_revoke").Tokens().Access).Expect(http.StatusNotFound)

	rivals, _ := managedLogin(rival, b, "create", "", "openid")
	manageGrant(p, http.MethodGet, rivals, rival.Login(p.Browser(), "bob", "scope", "grant_management_query").Access).Expect(http.StatusForbidden)

	expectCallbackError(t, rival.Authorize(b, "grant_management_action", "replace", "grant_id", id), "invalid_grant_id")
	expectCallbackError(t, bank.Authorize(p.Browser(), "grant_management_action", "replace", "grant_id", id).SignIn("bob"), "invalid_grant_id")
	for _, params := range [][]string{
		{"grant_id", id}, {"grant_management_action", "merge"}, {"grant_management_action", "query"}, {"grant_management_action", "create", "grant_id", id},
	} {
		expectCallbackError(t, bank.Authorize(b, params...), "invalid_request")
	}
	expectCallbackError(t, p.Client("spa").Authorize(b, "grant_management_action", "create"), "invalid_request")
	p.Userinfo(issued.Access).Expect(http.StatusOK)
}
