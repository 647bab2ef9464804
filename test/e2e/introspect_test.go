package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestIntrospectionAnswersOnlyThoseItConcerns(t *testing.T) {
	t.Parallel()
	for _, format := range []string{"jwt", "opaque"} {
		p := providertest.Start(t, "tokens: {access_format: "+format+"}")
		mail, wiki, api, b := p.Client("mail"), p.Client("wiki"), p.Client("api"), p.Browser()
		issued, now := mail.Login(b, "diana", "scope", "openid email groups"), p.Clock.Now().Unix()
		for _, asker := range []*providertest.Client{mail, api} {
			expectMembers(t, asker.Introspect(issued.Access, "token_type_hint", "refresh_token").JSON(), map[string]any{
				"active": true, "iss": p.Issuer, "sub": "diana", "client_id": "mail", "aud": "mail", "token_type": "Bearer",
				"scope": "openid email groups", "iat": now, "exp": now + 600, "auth_time": now, "groups": []string{"ops", "writers"}, "email": nil,
			})
		}
		expectMembers(t, mail.Introspect(issued.Refresh).JSON(), map[string]any{"active": true, "sub": "diana", "scope": issued.Scope, "token_type": nil})
		expectMembers(t, api.Introspect(issued.Refresh).JSON(), map[string]any{"active": true, "sub": "diana", "scope": nil, "aud": nil, "token_type": nil})
		for name, reply := range map[string]*providertest.Reply{
			"another client's token":  wiki.Introspect(issued.Access),
			"another's refresh token": wiki.Introspect(issued.Refresh),
			"a hint from a stranger":  wiki.Introspect(issued.Refresh, "token_type_hint", "refresh_token"),
			"a code":                  mail.Introspect(mail.Code(b, "diana")),
			"an ID token":             mail.Introspect(issued.ID),
			"nonsense":                api.Introspect("\xff\x00"),
		} {
			if strings.TrimSpace(reply.Expect(http.StatusOK).Body) != `{"active":false}` {
				t.Errorf("%s gives %s", name, reply)
			}
		}
		api.Introspect("").ExpectError(http.StatusBadRequest, "invalid_request")
	}
}

func TestClientRevokesOnlyItsOwnTokens(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, `clients: [{id: spa}, {id: other, secret: ${SECRET}, resource_server: true}]`)
	spa, other := p.Client("spa"), p.Client("other")
	first := spa.Login(p.Browser(), "diana")
	other.Revoke(first.Access).ExpectError(http.StatusBadRequest, "unauthorized_client")
	p.Userinfo(first.Access).Expect(http.StatusOK)

	spa.Revoke("unknown").Expect(http.StatusOK)
	spa.Revoke("").ExpectError(http.StatusBadRequest, "invalid_request")
	spa.Revoke(first.Access, "token_type_hint", "refresh_token").Expect(http.StatusOK)
	p.Userinfo(first.Access).Expect(http.StatusUnauthorized)

	second := spa.Refresh(first.Refresh).Tokens()
	for range 2 {
		spa.Revoke(second.Refresh).Expect(http.StatusOK)
	}
	p.Userinfo(second.Access).Expect(http.StatusUnauthorized)
	spa.Refresh(second.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
}
