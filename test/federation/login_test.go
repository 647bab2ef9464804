package federation_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestMembershipsAreAddedRenewedRemovedAndExpire(t *testing.T) {
	eachUpstream(t, func(w *world, up string) {
		w.setGroups(up, "eng", "ops") // Here ops would make an admin, but it is not mapped.
		first := w.login(up)
		kim := w.sub(first)
		w.equal(w.claims(first), "[writers] [editor]")
		w.equal(w.memberships(kim), "writers "+up+" 48h")

		w.Clock.Advance(day)
		w.setGroups(up, "eng", "sre")
		second := w.login(up)
		w.equal(w.memberships(kim), fmt.Sprintf("oncall %[1]s 48h, writers %[1]s 48h", up))

		w.setGroups(up, "sre")
		third := w.login(up)
		w.equal([]any{w.memberships(kim), w.claims(third), w.wiki.Active(second.Access)}, []any{"oncall " + up + " 48h", "[oncall] []", false})

		w.Clock.Advance(2*day - time.Minute)
		last := w.wiki.Refresh(third.Refresh).Tokens()
		w.equal([]any{w.claims(last), last.ExpiresIn}, []any{"[oncall] []", 60})
		w.Clock.Advance(time.Minute)
		w.equal(w.wiki.Active(last.Access), false)
		w.wiki.Refresh(last.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")

		w.equal(w.claims(w.login(up)), "[oncall] []")
	})
}

func TestTwoUpstreamsLeaveEachOthersMembershipsAlone(t *testing.T) {
	w := start(t, "corp", "lab")
	w.setGroups("corp", "eng")
	w.setGroups("lab", "eng", "sre")
	kim := w.sub(w.login("corp"))
	w.Admin(http.MethodPut, "/users/"+kim+"/identities/lab", `{"subject": "kim"}`).Expect(http.StatusOK)
	w.Admin(http.MethodPut, "/groups/manual/members/"+kim, nil).Expect(http.StatusNoContent)

	w.Clock.Advance(day)
	w.equal(w.sub(w.login("lab")), kim)
	w.equal(w.memberships(kim), "manual local, oncall lab 48h, writers corp 24h, writers lab 48h")

	w.Clock.Advance(day + time.Hour)
	w.setGroups("corp")
	w.equal(w.claims(w.login("corp")), "[manual oncall writers] [editor]")
	w.equal(w.memberships(kim), "manual local, oncall lab 23h, writers lab 23h")

	w.Clock.Advance(day)
	w.equal(w.claims(w.login("corp")), "[manual] []")
}

func TestNeitherAnEmailNorASubLinksAccounts(t *testing.T) {
	w := start(t, "corp", "lab")
	tokens := w.login("lab")
	info := w.Userinfo(tokens.Access).JSON()
	w.equal([]any{info["email"], info["name"]}, []any{"diana@example.com", "Kim Berg"})
	w.equal([]bool{w.sub(tokens) == "diana", w.sub(tokens) == w.sub(w.login("corp")), w.sub(tokens) == w.sub(w.login("lab"))}, []bool{false, false, true})
	w.equal(w.sub(w.wiki.Login(w.Browser(), "diana@example.com")), "diana")
}

func TestARepointedMappingTakesTheOldGroupAtTheNextLogin(t *testing.T) {
	w := start(t, "corp")
	w.setGroups("corp", "eng")
	kim := w.sub(w.login("corp"))
	w.Admin(http.MethodPut, "/groups/manual/members/"+kim, nil).Expect(http.StatusNoContent)
	w.Restart(strings.ReplaceAll(w.settings, "eng: writers", "eng: readers"))
	w.equal(w.claims(w.login("corp")), "[manual readers] []")
}

func TestAUserLockedUpstreamStopsAtTheTTL(t *testing.T) {
	w := start(t, "corp")
	b := w.Browser()
	tokens := w.loginWith(b, "corp")
	w.corp.Admin(http.MethodPost, "/users/kim/disable", nil).Expect(http.StatusNoContent)

	w.Clock.Advance(2*day - time.Second)
	tokens = w.wiki.Refresh(tokens.Refresh).Tokens()
	w.equal(w.wiki.Silent(b).Has("code"), true)

	w.Clock.Advance(time.Second)
	w.wiki.Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	w.equal(w.wiki.Silent(b).Get("error"), "login_required")
	w.equal("http://"+w.wiki.Authorize(b).URL.Host, w.corp.Issuer)
}

func TestPromptAndMaxAgePassUpstream(t *testing.T) {
	eachUpstream(t, func(w *world, up string) {
		b := w.Browser()
		w.loginWith(b, up)
		w.equal(w.wiki.Authorize(b, "max_age", "3600").Callback().Has("code"), true)
		page := w.wiki.Authorize(b, "idp_hint", up, "prompt", "login")
		w.equal(strings.HasPrefix(page.URL.String(), w.Issuer), false)
		w.equal(signIn(page).Callback().Has("code"), true)
	})
	w := start(t, "corp")
	b := w.Browser()
	w.loginWith(b, "corp")
	w.Clock.Advance(time.Hour)
	tokens := w.loginWith(b, "corp", "max_age", "600")
	w.equal(providertest.Claims(t, tokens.ID)["auth_time"], float64(w.Clock.Now().Unix()))
}

func TestTwoTabsFinishInEitherOrderOnAnyNode(t *testing.T) {
	w := start(t, "corp")
	b := w.Browser().Via(w.AddNode())
	first := w.wiki.Authorize(b, "state", "first").Follow("Corporate login")
	second := w.wiki.Authorize(b, "state", "second", "idp_hint", "corp")
	w.equal([]string{signIn(second).Callback().Get("state"), signIn(first).Callback().Get("state")}, []string{"second", "first"})
}

func TestAnUpstreamsKeysCanRotate(t *testing.T) {
	w := start(t, "corp")
	kim := w.sub(w.login("corp"))
	for range 2 { // The second key was not published when the first login fetched the set.
		w.corp.Admin(http.MethodPost, "/keys/rotate", nil).Expect(http.StatusOK)
	}
	w.equal(w.sub(w.login("corp")), kim)
}

func TestAnUpstreamThatRefusesOrIsDownGetsAClearPage(t *testing.T) {
	w := start(t, "corp", "lab")
	w.setGroups("corp", "eng")
	kim := w.sub(w.login("corp"))
	w.wiki.Authorize(w.Browser(), "idp_hint", "lab").Follow("Cancel").ExpectText("Lab login refused").Expect(http.StatusForbidden)

	w.corp.Stop()
	page := w.wiki.Authorize(w.Browser(), "idp_hint", "corp")
	page.ExpectText("Corporate login cannot be reached").Expect(http.StatusBadGateway)
	w.Restart(w.settings)
	w.equal([]string{w.sub(w.wiki.Login(w.Browser(), "bob")), w.memberships(kim)}, []string{"bob", "writers corp 48h"})
}
