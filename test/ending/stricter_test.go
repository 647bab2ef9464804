package ending_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestAShorterRefreshTTLReachesIssuedTokensForGood(t *testing.T) {
	for name, c := range map[string]cause{
		"client":      setting("wiki", "tokens", `{"refresh_ttl": "2h"}`, "{}"),
		"usage rules": setting("wiki", "usage_rules", `{"refresh_token": {"expires_in": 7200}}`, "null"),
		"server":      {do: restart("refresh_ttl: 365d", "refresh_ttl: 2h"), undo: restart()},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t)
			other, b := w.AddNode().Client("wiki"), w.Browser()
			idle := w.wiki.Login(b, "kim", "scope", "openid offline_access")
			used := w.wiki.Login(b, "kim", "scope", "openid offline_access")
			c.do(w, b)
			w.wait(90 * time.Minute)
			used = other.Refresh(used.Refresh).Tokens()
			w.Clock.Advance(time.Hour)
			other.Refresh(idle.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
			c.undo(w, b)
			w.wiki.Refresh(idle.Refresh).ExpectError(http.StatusBadRequest, "invalid_grant")
			w.wiki.Refresh(used.Refresh).Tokens()
		})
	}
}

func TestAShorterLoginTTLReachesTiedTokensUnderAnOfflineGrant(t *testing.T) {
	t.Parallel()
	w := start(t)
	b := w.Browser()
	offline, tied := w.wiki.Login(b, "kim", "scope", "openid offline_access"), w.wiki.Login(b, "kim", "scope", "openid")
	w.restart("ttl: 30d", "ttl: 10m")
	w.wait(9 * time.Minute)
	w.want("the tied token, before the sign-in ends", w.accepted(tied.Access), true)
	w.wait(2 * time.Minute)
	w.want("the tied token", w.accepted(tied.Access), false)
	w.want("the offline token", w.accepted(offline.Access), true)
	w.wiki.Refresh(offline.Refresh).Tokens()
}

func TestATokenIsNeverRenewedUnderAnotherSub(t *testing.T) {
	t.Parallel()
	w := start(t)
	b := w.Browser()
	for _, edit := range []struct {
		body string
		ends bool
	}{
		{`{"subject_type": "public"}`, false},
		{`{"subject_type": "pairwise"}`, true},
		{`{"redirect_uris": ["` + w.wiki.RedirectURI + `", "http://127.0.0.1:9/other"]}`, false},
		{`{"sector_identifier": "wiki.example"}`, true},
		{`{"subject_type": "public", "sector_identifier": null}`, true},
	} {
		w.logouts = nil
		tokens := w.wiki.Login(b, "kim", "scope", "openid offline_access")
		w.admin("PATCH /clients/wiki", edit.body)
		w.want(edit.body+" ends the refresh token", !w.active(tokens.Refresh), edit.ends)
		w.want(edit.body+" sends logout, with the sid that the app knows", w.loggedOut(tokens), edit.ends)
	}
}

func TestAnExchangedTokenEndsWithTheClientThatItIsAimedAt(t *testing.T) {
	t.Parallel()
	w := start(t)
	const index = `{"id": "index", "secret": "` + providertest.Secret + `", "grant_types": ["` + config.GrantExchange + `"], "exchange_from": ["search"]}`
	w.admin("POST /clients", index)
	source := w.wiki.Login(w.Browser(), "kim")
	exchanged := w.Client("search").Exchange(source.Access, "audience", "index").Tokens()
	w.wait(2 * time.Minute)
	w.admin("DELETE /clients/index")
	w.wait(3 * time.Second)
	w.want("the exchanged token", w.accepted(exchanged.Access), false)
	w.admin("POST /clients", index)
	w.want("the exchanged token, at a new client of that id", w.accepted(exchanged.Access), false)
	w.want("its source", w.accepted(source.Access), true)
}
