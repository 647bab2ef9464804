package federation_test

import (
	"net/http"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestSCIM2TesterPasses(t *testing.T) {
	python := testenv.Require(t, "python3")
	testenv.RequireInstalled(t, ".venv/requirements.txt", "test/federation/install")
	p := providertest.Start(t, `upstreams: [{id: corp, issuer: "https://corp.example", client_id: tenure, scim: {token: "${SECRET}"}}]`)
	cmd := exec.CommandContext(t.Context(), python, "scim_tester.py", p.Issuer+"/scim/corp/v2", providertest.Secret)
	cmd.Env = append(os.Environ(), "PYTHONPATH=.venv")
	out, err := cmd.CombinedOutput()
	if t.Logf("%s", out); err != nil {
		t.Error(err)
	}
}

func (w *world) scim(method, path, schema, members string) *providertest.Reply {
	var body any
	if schema != "" {
		body = `{"schemas": ["urn:ietf:params:scim:` + schema + `"], ` + members + `}`
	}
	req := w.Request(method, "/scim/corp/v2"+path, body)
	req.Header.Set("Authorization", "Bearer "+providertest.Secret)
	return w.Do(req)
}

func TestAProvisionedUserLastsUntilSCIMSaysOtherwise(t *testing.T) {
	w := start(t, "corp")
	w.Restart(strings.Replace(w.settings, "name: Corporate login", `scim: {token: "${SECRET}"}`, 1))
	kim := w.scim(http.MethodPost, "/Users", "schemas:core:2.0:User", `"userName": "berg", "externalId": "kim"`).JSON()["id"].(string)
	w.scim(http.MethodPost, "/Groups", "schemas:core:2.0:Group", `"displayName": "eng", "members": [{"value": "`+kim+`"}]`).Expect(http.StatusCreated)
	setActive := func(value string) {
		w.scim(http.MethodPatch, "/Users/"+kim, "api:messages:2.0:PatchOp", `"Operations": [{"op": "Replace", "path": "active", "value": "`+value+`"}]`).Expect(http.StatusOK)
	}
	b := w.Browser()
	tokens := w.loginWith(b, "corp")
	w.Clock.Advance(20 * day)
	tokens = w.wiki.Refresh(tokens.Refresh).Tokens()
	w.equal([]string{w.sub(tokens), w.claims(tokens), w.memberships(kim)}, []string{kim, "[writers] [editor]", "writers scim"})

	setActive("False")
	w.equal([]any{w.wiki.Active(tokens.Access), w.wiki.Active(tokens.Refresh), w.wiki.Silent(b).Has("code")}, []any{false, false, false})
	signIn(w.wiki.Authorize(b, "idp_hint", "corp")).ExpectText("disabled").Expect(http.StatusForbidden)

	setActive("True")
	tokens = w.login("corp")
	w.equal(w.sub(tokens), kim)
	w.scim(http.MethodDelete, "/Users/"+kim, "", "").Expect(http.StatusNoContent)
	w.equal([]bool{w.wiki.Active(tokens.Access), w.wiki.Active(tokens.Refresh)}, []bool{false, false})
}
