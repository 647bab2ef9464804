package federation_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/tokens/verifier"
)

func (w *world) credential(owner, more string) *providertest.Client {
	return w.credentialFor(owner, `{"name": "ci", "project": "docs", "roles": ["editor"]`+more+`}`)
}

func (w *world) credentialFor(owner, request string) *providertest.Client {
	var made struct{ ID, Secret string }
	w.Admin(http.MethodPost, "/users/"+owner+"/credentials", request).Expect(http.StatusCreated).Decode(&made)
	script := w.Client(made.ID)
	script.Secret = made.Secret
	return script
}

func TestACredentialStopsAtTheTTLAndResumesAfterALogin(t *testing.T) {
	eachUpstream(t, func(w *world, up string) {
		w.setGroups(up, "eng")
		kim := w.sub(w.login(up))
		script := w.credential(kim, "")

		w.Clock.Advance(2*day - time.Minute)
		tokens := script.Credentials().Tokens()
		claims := providertest.Claims(w.t, tokens.Access)
		w.equal(fmt.Sprintln(claims["sub"], claims["roles"], tokens.ExpiresIn), kim+" [editor] 60\n")

		w.Clock.Advance(time.Minute)
		refusal := script.Credentials().ExpectError(http.StatusBadRequest, "invalid_grant")
		w.equal(strings.Contains(refusal.Body, "log in again"), true)

		w.login(up)
		tokens = script.Credentials().Tokens()
		w.setGroups(up)
		w.login(up)
		w.equal(w.Client("api").Active(tokens.Access), false)
		script.Credentials().ExpectError(http.StatusBadRequest, "invalid_grant")
	})
}

func TestACredentialEndsWithItsExpiryItsDeletionOrItsOwner(t *testing.T) {
	w := start(t)
	for _, end := range []func(id string){
		func(string) { w.Clock.Advance(time.Minute) },
		func(id string) {
			w.Admin(http.MethodDelete, "/users/diana/credentials/"+id, nil).Expect(http.StatusNoContent)
		},
		func(string) {
			w.Admin(http.MethodPost, "/users/diana/disable", nil).Expect(http.StatusNoContent)
		},
	} {
		script := w.credential("diana", fmt.Sprintf(`, "expires_at": %q`, w.Clock.Now().Add(time.Minute).Format(time.RFC3339)))
		token := script.Credentials().Tokens().Access
		w.equal(strings.Contains(w.Admin(http.MethodGet, "/users/diana/sessions", nil).Body, "diana;;"+script.ID), true)
		end(script.ID)
		w.equal([]bool{w.Client("api").Active(token), script.Credentials().Status == http.StatusOK}, []bool{false, false})
	}
}

func TestACredentialReachesOnlyTheAPIsThatItsProjectOpensToIt(t *testing.T) {
	const notes, payroll = "https://notes.example", "https://payroll.example"
	w := start(t)
	w.Admin(http.MethodPost, "/projects", `{"id": "office", "roles": {"clerk": {"users": ["diana"]}}}`).Expect(http.StatusCreated)
	w.Admin(http.MethodPost, "/clients", map[string]any{
		"id": "payroll", "project": "office", "resources": []string{payroll}, "allow": map[string]any{"groups": []string{"hr"}},
	}).Expect(http.StatusCreated)
	script := w.credentialFor("diana", `{"name": "ci", "project": "office", "roles": ["clerk"]}`)
	open := func(resources ...string) *providertest.Reply {
		return w.Admin(http.MethodPatch, "/projects/office", map[string]any{"credential_resources": resources})
	}
	refused := func(resource string) {
		t.Helper()
		script.Credentials("resource", resource).ExpectError(http.StatusBadRequest, "invalid_target")
	}
	refused(payroll) // Its client bars her, and a credential is no way round that.
	refused(notes)
	open("notes").Expect(http.StatusBadRequest) // It could pass for a client's id.
	open(notes).Expect(http.StatusOK)
	refused(payroll)

	api, err := verifier.New(t.Context(), verifier.Config{Issuer: w.Issuer, Audience: notes, ClientID: "api", ClientSecret: providertest.Secret})
	if err != nil {
		t.Fatal(err)
	}
	status := func(params ...string) int {
		req, reply := httptest.NewRequest(http.MethodGet, notes, nil), httptest.NewRecorder()
		req.Header.Set("Authorization", "Bearer "+script.Credentials(params...).Tokens().Access)
		api.Require("roles")(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(reply, req)
		return reply.Code
	}
	w.equal([]int{status("resource", notes), status()}, []int{http.StatusOK, http.StatusUnauthorized})

	open().Expect(http.StatusOK)
	refused(notes)
}
