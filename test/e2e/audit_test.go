package e2e_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

// auditHistory returns a line for each record, newest first.
func auditHistory(p *providertest.Provider, query string) (lines []string) {
	var page struct{ Items []audit.Record }
	p.Admin(http.MethodGet, "/audit?"+query, nil).Expect(http.StatusOK).Decode(&page)
	for _, r := range page.Items {
		lines = append(lines, fmt.Sprintf("%s %s by %s %s, failed: %v", r.Action, r.Kind, r.Initiator.Kind, r.Initiator.ID, r.Failed))
	}
	return lines
}

func TestAuditHistorySaysWhoDidWhat(t *testing.T) {
	p := providertest.Start(t, "")
	mail, browser := p.Client("mail"), p.Browser()
	mail.Authorize(browser).Submit("username", "diana", "password", "wrong")
	login := mail.Login(browser, "diana")
	p.Client("wiki").Login(p.Browser(), "bob")
	mail.Revoke(login.Access).Expect(http.StatusOK)
	p.Admin(http.MethodPost, "/users/diana/disable", nil).Expect(http.StatusNoContent)

	other := p.AddNode()
	const revoked = "revoke token by client mail, failed: false"
	for query, want := range map[string][]string{
		"user=diana&action=disable":            {"disable user by admin admin, failed: false"},
		"user=diana&action=authenticate/login": {"authenticate/login login by user diana, failed: false", "authenticate/login login by user diana, failed: true"},
		"user=bob&action=allow/consent":        {"allow/consent consent by user bob, failed: false"},
		"client=mail&action=revoke":            {revoked},

		fmt.Sprint("audit_id=", providertest.Claims(t, login.Access)["jti"]): {revoked},
	} {
		if got := auditHistory(other, query); !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
	for _, r := range p.Audit(audit.Login, audit.Revoke, audit.Disable, audit.Mint) {
		if r.Initiator.Address != "127.0.0.1" || r.Initiator.RequestID == "" {
			t.Errorf("%+v does not say where it came from", r)
		}
	}
}

func TestAuditLogTracesATokenToItsRootAndHoldsNoSecret(t *testing.T) {
	p := providertest.Start(t, "")
	wiki, browser := p.Client("wiki"), p.Browser()
	// People type their password into the wrong field.
	wiki.Authorize(browser).Submit("username", providertest.Password, "password", "diana")
	code := wiki.Code(browser, "diana")
	login := wiki.Redeem(code).Tokens()
	refreshed := wiki.Refresh(login.Refresh).Tokens()
	exchanged := p.Client("api").Exchange(refreshed.Access).Tokens().Access

	mints := map[string]audit.Record{}
	for _, r := range p.Audit(audit.Mint) {
		mints[r.AuditID] = r
	}
	var lineage []string
	for r, ok := mints[fmt.Sprint(providertest.Claims(t, exchanged)["jti"])]; ok; r, ok = mints[r.BasedOn] {
		lineage = append(lineage, r.Client+" "+r.Kind)
	}
	if want := []string{"api access_token", "wiki access_token", "wiki refresh_token", "wiki authorization_code"}; !slices.Equal(lineage, want) {
		t.Errorf("the log traces %q, want %q", lineage, want)
	}

	logged, err := json.Marshal(p.Audit())
	if err != nil {
		t.Fatal(err)
	}
	for _, secret := range []string{providertest.Password, providertest.Secret, code, login.Access, login.Refresh, refreshed.Refresh, exchanged} {
		if strings.Contains(string(logged)+p.Log(), secret) {
			t.Errorf("a log holds %q", secret)
		}
	}
}
