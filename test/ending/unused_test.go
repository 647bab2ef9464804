package ending_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func (w *world) admitted(user string) bool {
	return w.wiki.Authorize(w.Browser()).SignIn(user).Callback().Has("code")
}

func (w *world) addUser(id, groups string) {
	w.admin("POST /users", `{"id": "`+id+`", "groups": `+groups+`, "password": "`+providertest.Password+`"}`)
}

func TestAccessThatWasNeverUsedLapsesFromWhenItWasGiven(t *testing.T) {
	t.Parallel()
	w := start(t)
	w.addUser("early", `["staff"]`)
	w.addUser("joiner", "[]")
	w.addUser("named", "[]")
	w.addUser("back", `["staff"]`)
	w.admin("DELETE /groups/staff/members/back")
	w.Clock.Advance(10 * day)
	w.admin("PUT /groups/staff/members/joiner")
	w.admin("PUT /groups/staff/members/back")
	w.admin("PATCH /clients/wiki", `{"allow": {"groups": ["staff"], "users": ["named"]}}`)

	w.Clock.Advance(10*day + time.Second) // No sweep runs: the refusal does not wait for one.
	w.wiki.Authorize(w.Browser()).SignIn("early").ExpectText("never used it").Expect(http.StatusForbidden)
	w.want("kim, who was there before the client", w.admitted("kim"), false)
	w.want("those who were given it later", w.admitted("joiner") && w.admitted("back"), true)
	w.wait(10 * day)
	w.want("named", w.admitted("named"), false)
	if lapsed := w.Audit(audit.AccessLapsed); len(lapsed) != 3 {
		t.Errorf("the history has %d lapses, want those of early, kim and named", len(lapsed))
	}

	w.admin("DELETE /groups/staff/members/early")
	w.admin("PUT /groups/staff/members/early")
	w.want("after leaving the group and joining it again", w.admitted("early"), false)
	w.admin("PUT /users/early/access/wiki")
	w.want("after an admin's grant", w.admitted("early"), true)
}

func TestTheFirstUseStartsTheClockIfNothingWasGiven(t *testing.T) {
	for name, patch := range map[string]string{
		"from first use":   `{"access_expiry": {"after": "20d", "from": "first_use"}}`,
		"open to everyone": `{"allow": null}`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t)
			w.admin("PATCH /clients/wiki", patch)
			w.wait(50 * day)
			w.want("the first time", w.admitted("kim"), true)
			w.wait(21 * day)
			w.want("after the window", w.admitted("kim"), false)
		})
	}
}

func TestTheFirstUseSetsBothTimes(t *testing.T) {
	t.Parallel()
	w := start(t)
	entry := func() accessexpiry.Entry {
		var access struct{ AuthoritativeGroups []accessexpiry.Entry }
		w.admin("GET /users/kim/access").Decode(&access)
		return access.AuthoritativeGroups[0]
	}
	w.want("never used", entry().NeverUsed, true)
	w.Clock.Advance(day)
	w.wiki.Login(w.Browser(), "kim")
	if got, now := entry().Record, w.Clock.Now(); got.NeverUsed || !got.Created.Equal(now) || !got.LastUsed.Equal(now) {
		t.Errorf("the record is %+v at %v", got, now)
	}
}
