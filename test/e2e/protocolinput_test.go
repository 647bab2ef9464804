package e2e_test

import (
	"encoding/json"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestOversizedOrMalformedFormIsRefusedClearly(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	for body, status := range map[string]int{
		"token=" + strings.Repeat("x", 64<<10): http.StatusRequestEntityTooLarge,
		strings.Repeat("a=b&", 101):            http.StatusBadRequest,
		"token=%zz":                            http.StatusBadRequest,
	} {
		for _, endpoint := range []string{"token", "introspection", "userinfo", "authorization", "end_session"} {
			req := p.Request(http.MethodPost, p.Endpoint(endpoint+"_endpoint"), body)
			req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
			if reply := p.Do(req).Expect(status); !strings.Contains(reply.Body, "invalid_request") {
				t.Errorf("%.20s gives %s", body, reply)
			}
		}
	}
}

// It spoils good requests, so that bad values get past the first checks.
func TestNoParameterCausesAServerError(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, everyGrantType)
	mail, api, tv, b := p.Client("mail"), p.Client("api"), p.Client("tv"), p.Browser()
	issued, device := mail.Login(b, "diana"), startDevice(p)
	names := strings.Fields(`client_id redirect_uri response_type response_mode scope state nonce prompt max_age claims resource
		audience authorization_details login_hint idp_hint id_token_hint acr_values code_challenge code_challenge_method dpop_jkt
		request request_uri grant_id grant_management_action grant_type code code_verifier refresh_token device_code token
		subject_token subject_token_type actor_token actor_token_type client_assertion client_assertion_type user_code
		post_logout_redirect_uri access_token flow message origin`)
	values := []string{
		" ", "\x00", "\xff\xfe", "é\"\\<script>", "a\r\nSet-Cookie: x=y", "-1", "1e999", "null", "[]", "{}", "[null]", `{"id_token":{"acr":{"values":[null,{}]},"sub":{"value":7}}}`,
		"..", "e30.bnVsbA.", "eyJhbGciOiJFUzI1NiJ9.bnVsbA.AA", "urn:ietf:params:oauth:request_uri:", "%", "://", "create", "none", "form_post",
		strings.Repeat("[", 5000), strings.Repeat("a ", 9000), issued.Access, issued.ID, issued.Refresh, device.DeviceCode,
	}
	browse := func(path string) func([]string) *providertest.Reply {
		return func(params []string) *providertest.Reply {
			return b.Get(path + "?" + mail.Params(params...).Encode()).Reply
		}
	}
	senders := []func([]string) *providertest.Reply{
		browse("/authorize"), browse("/authorize/resume"), browse("/device"), browse("/session/status"), browse("/userinfo"),
		func(params []string) *providertest.Reply { return mail.Authorize(p.Browser(), params...).Reply },
		func(params []string) *providertest.Reply { return endSession(p, p.Browser(), params...).Reply },
		func(params []string) *providertest.Reply { return p.Do(pushRequest(mail, params...)) },
		func(params []string) *providertest.Reply { return mail.Redeem("x", params...) },
		func(params []string) *providertest.Reply { return mail.Refresh(issued.Refresh, params...) },
		func(params []string) *providertest.Reply { return api.Credentials(params...) },
		func(params []string) *providertest.Reply { return api.Exchange(issued.Access, params...) },
		func(params []string) *providertest.Reply { return api.Introspect(issued.Access, params...) },
		func(params []string) *providertest.Reply { return api.Revoke("x", params...) },
		func(params []string) *providertest.Reply {
			return p.Do(tv.Request("device_authorization_endpoint", params...))
		},
		func(params []string) *providertest.Reply {
			return p.Do(tv.Request("token_endpoint", append([]string{"grant_type", config.GrantDevice, "device_code", device.DeviceCode}, params...)...))
		},
		func(params []string) *providertest.Reply {
			return manageGrant(p, http.MethodGet, url.PathEscape(params[1]), issued.Access)
		},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, send := range senders {
		for _, name := range names {
			for range 3 {
				params := []string{name, values[random.IntN(len(values))]}
				reply := send(params)
				var body struct {
					Description string `json:"error_description"`
				}
				badText := json.Unmarshal([]byte(reply.Body), &body) == nil && body.Description != "" && !descriptionSyntax.MatchString(body.Description)
				location := reply.Header.Get("Location")
				if reply.Status >= 500 || badText || location != "" && !strings.HasPrefix(location, mail.RedirectURI+"?") || strings.Contains(reply.Body, "<script>") {
					t.Errorf("%.80q gives %s", params, reply)
				}
			}
		}
	}
}
