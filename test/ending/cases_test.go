package ending_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

var viaCorp = []string{"idp_hint", "corp", "scope", "openid groups offline_access"}

func TestSCIMTakingAUserFromAGroupAlsoEndsTheLoginsCopy(t *testing.T) {
	t.Parallel()
	w := start(t, "ttl: 7d", "ttl: 7d\n    scim: {token: scim-${SECRET}}")
	scim := func(method, path, body string) *providertest.Reply {
		req := w.Request(method, "/scim/corp/v2"+path, json.RawMessage(body))
		req.Header.Set("Authorization", "Bearer scim-"+providertest.Secret)
		return w.Do(req)
	}
	lee := scim("POST", "/Users", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"], "userName": "lee", "externalId": "lee"}`).
		Expect(http.StatusCreated).JSON()["id"].(string)
	group := scim("POST", "/Groups", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:Group"], "displayName": "engineering", "members": [{"value": "`+lee+`"}]}`).
		Expect(http.StatusCreated).JSON()["id"].(string)
	b := w.Browser()
	tokens := w.wiki.Login(b, "lee", viaCorp...)
	w.want("in the console", w.inConsole(b), true)

	scim("PATCH", "/Groups/"+group, `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
		"Operations": [{"op": "remove", "path": "members[value eq \"`+lee+`\"]"}]}`).Expect(http.StatusNoContent)
	w.want("in the console", w.inConsole(b), false)
	w.want("a silent code", w.wiki.Silent(b).Has("code"), false)
	w.want("the token", w.accepted(tokens.Access), false)
	w.want("logout", w.loggedOut(tokens), true)
}

func TestWhatCameThroughAnUpstreamEndsAndNothingElse(t *testing.T) {
	for name, end := range map[string]func(*world, *providertest.Browser){
		"disabled domain": call("POST /domains/corp/disable"),
		"unlinked":        call("DELETE /users/kim/identities/corp"),
		"unmapped":        restart("engineering: eng", "others: eng"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t)
			there, here := w.Browser(), w.Browser()
			federated := w.wiki.Login(there, "kim", viaCorp...)
			local := w.wiki.Login(here, "kim", "scope", "openid offline_access")
			w.want("in the console", w.inConsole(there) && w.inConsole(here), true)

			end(w, nil)
			w.want("in the console", w.inConsole(there) || w.inConsole(here), false)
			w.want("the token with the group", w.accepted(federated.Access), false)
			w.want("what came by password", w.signedIn(here) && w.accepted(local.Access) && w.active(local.Refresh), true)
			if reply := w.wiki.Refresh(federated.Refresh); reply.Status == http.StatusOK {
				groups := fmt.Sprint(providertest.Claims(t, reply.Tokens().Access)["groups"])
				w.want("a refresh, with the groups "+groups, name == "unmapped" && groups == "[ops staff]", true)
			}
		})
	}
}

func TestUnlinkingDoesNotReviveAStaleCredential(t *testing.T) {
	t.Parallel()
	w := start(t)
	lee := providertest.Claims(t, w.wiki.Login(w.Browser(), "lee", viaCorp...).ID)["sub"].(string)
	w.admin("PUT /projects/docs/roles/editor", `{"users": ["`+lee+`"]}`)
	credential := w.credential(lee)
	credential.Credentials().Tokens()
	w.Clock.Advance(8 * day)
	credential.Credentials().ExpectError(http.StatusBadRequest, "invalid_grant")
	w.admin("DELETE /users/" + lee + "/identities/corp")
	credential.Credentials().ExpectError(http.StatusBadRequest, "invalid_grant")
}

func TestALoginElsewhereRevivesNoStaleTokenThoughNoSweepRan(t *testing.T) {
	t.Parallel()
	w := start(t)
	b := w.Browser()
	tokens := w.wiki.Login(b, "lee", viaCorp...)
	w.Clock.Advance(8 * day)
	w.wiki.Login(w.Browser(), "lee", viaCorp...)
	w.wiki.Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	w.want("the old sign-in", w.signedIn(b), false)
	w.want("logout", w.loggedOut(tokens), true)

	var ended []string
	for _, r := range w.Audit(audit.SessionEnded) {
		ended = append(ended, r.Kind+" "+r.Reason)
	}
	if want := []string{"grant upstream_stale", "login upstream_stale"}; !slices.Equal(ended, want) {
		t.Errorf("the history has %q, want %q", ended, want)
	}
}

func TestIssuedBeforeEndsOlderSignIns(t *testing.T) {
	t.Parallel()
	w := start(t)
	older, newer := w.Browser(), w.Browser()
	tokens := w.wiki.Login(older, "kim")
	w.Clock.Advance(time.Minute)
	cutOff := w.Clock.Now()
	renewed := w.wiki.Redeem(w.wiki.Silent(older).Get("code")).Tokens()
	spared := w.wiki.Login(newer, "kim")
	w.Clock.Advance(time.Minute)

	w.admin("POST /revocations", fmt.Sprintf(`{"user_id": "kim", "issued_before": %d}`, cutOff.Unix()))
	w.want("the older sign-in", w.signedIn(older), false)
	w.want("logout", w.loggedOut(tokens), true)
	w.want("its later token", w.accepted(renewed.Access), false)
	w.want("the newer sign-in", w.signedIn(newer) && w.accepted(spared.Access) && !w.loggedOut(spared), true)
}

func TestOnlyARefreshTokenThatAskedForRolesEndsWithOne(t *testing.T) {
	t.Parallel()
	w := start(t)
	asked := w.wiki.Login(w.Browser(), "kim", "scope", "openid offline_access roles")
	unasked := w.wiki.Login(w.Browser(), "kim", "scope", "openid offline_access")
	w.admin("DELETE /projects/docs/roles/editor")
	w.wiki.Refresh(asked.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	w.want("the new token", w.accepted(w.wiki.Refresh(unasked.Refresh).Tokens().Access), true)
}

func TestARemovedScopeEndsJustTheTokensThatHaveIt(t *testing.T) {
	t.Parallel()
	w := start(t)
	with := w.wiki.Login(w.Browser(), "kim", "scope", "openid pay")
	without := w.wiki.Refresh(with.Refresh, "scope", "openid").Tokens()
	w.admin("PATCH /clients/wiki", `{"scopes": []}`)
	w.want("the token with the scope", w.accepted(with.Access), false)
	w.want("the token without it", w.accepted(without.Access), true)
	w.Client("search").Exchange(with.Access).Expect(http.StatusBadRequest)
	w.want("the refresh token still shows it", w.wiki.Introspect(without.Refresh).JSON()["scope"] != "openid", false)
	w.want("a refresh mints it", w.wiki.Refresh(without.Refresh).Tokens().Scope != "openid", false)
	if revoked := w.Audit(audit.Revoke); len(revoked) != 1 || revoked[0].Reason != "rules_changed: the scope pay" {
		t.Errorf("the history has %+v", revoked)
	}
}

func TestAStricterFileReachesANodeThatStillRunsTheOldOne(t *testing.T) {
	t.Parallel()
	w := start(t)
	old := w.AddNode()
	tokens := w.wiki.Login(w.Browser(), "kim", "scope", "openid offline_access")
	w.restart("[guarded]", "[ops]")
	old.Client("wiki").Refresh(tokens.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
	old.Client("wiki").Authorize(old.Browser()).SignIn("kim").ExpectText("Add a second factor")
}

func TestASecondFactorOnAnUpstreamsWordEndsWithTheTrust(t *testing.T) {
	t.Parallel()
	w := start(t, "ttl: 7d", "ttl: 7d\n    trust_second_factor: true")
	loginAtCorp(w, nil)
	signIn := func(theirs bool) sessionmgr.Browser {
		b, err := w.App.Sessions.SignIn(t.Context(), sessionmgr.Login{User: "kim", Upstream: "corp", Methods: []string{"mfa"}, UpstreamFactor: theirs})
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
	logins := map[bool]sessionmgr.Browser{true: signIn(true), false: signIn(false)}
	w.restart()
	for theirs, b := range logins {
		_, err := w.App.Sessions.SignedIn(t.Context(), b, "")
		w.want(fmt.Sprint("ended, where the upstream checked the factor: ", theirs), err != nil, theirs)
	}
}

func TestARestoreLogsOutTheAppsThatTheExportKnew(t *testing.T) {
	t.Parallel()
	w := start(t)
	tokens := w.wiki.Login(w.Browser(), "kim")
	var file bytes.Buffer
	if _, err := backup.Export(t.Context(), w.Store, &file, backup.Options{Now: w.Clock.Now}); err != nil {
		t.Fatal(err)
	}
	w.Stop()
	if _, err := backup.Import(t.Context(), w.Store, &file, backup.Options{Now: w.Clock.Now, Replace: true}); err != nil {
		t.Fatal(err)
	}
	w.restart()
	w.want("the token", w.accepted(tokens.Access), false)
	w.want("logout", w.loggedOut(tokens), true)
	w.restart("[guarded]", "[others]")
	if revoked := w.Audit(audit.Revoke); len(revoked) != 1 || revoked[0].Kind != "store" {
		t.Errorf("the history has %+v", revoked)
	}
}

func TestAChangeWithMoreUsersThanItWaitsForIsFinishedByTheSweep(t *testing.T) {
	t.Parallel()
	testenv.Slow(t, "it gives hundreds of users access")
	w := start(t)
	// They sort before kim in the client's list of users.
	for i := range 300 {
		w.admin("POST /users", fmt.Sprintf(`{"id": "a%d", "groups": ["staff"]}`, i))
	}
	tokens := w.wiki.Login(w.Browser(), "kim", "scope", "openid pay")
	w.wait(2 * time.Minute)
	w.admin("PATCH /clients/wiki", `{"scopes": []}`)
	w.want("accepted by nodes", w.active(tokens.Access), false)
	w.want("accepted offline, as the change did not wait for kim", w.acceptedOffline(tokens.Access), true)
	w.wait(3 * time.Second)
	w.want("accepted", w.accepted(tokens.Access), false)

	// Undoing a change before the sweep has come revives nothing.
	w.wait(2 * time.Minute)
	tokens = w.wiki.Login(w.Browser(), "kim")
	w.admin("PATCH /clients/wiki", `{"require_second_factor": true}`)
	w.admin("PATCH /clients/wiki", `{"require_second_factor": false}`)
	w.want("accepted", w.accepted(tokens.Access), false)
}
