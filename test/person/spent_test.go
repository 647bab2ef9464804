package person

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func (w world) link(user, purpose string) string {
	w.t.Helper()
	return fmt.Sprint(w.admin("POST /users/"+user+"/one-time-links", object{"purpose": purpose}).JSON()["url"])
}

func (w world) use(link, purpose string) {
	w.t.Helper()
	var fields []string
	if purpose == "password" {
		fields = []string{"password", providertest.Password, "confirm", providertest.Password}
	}
	w.Browser().Get(link).Submit(fields...)
}

// purge runs the sweep until no event is left.
func (w world) purge() {
	w.t.Helper()
	for range 3 {
		w.Pass()
		w.Clock.Advance(2 * time.Hour)
	}
	w.equal("events left", w.App.Core.Feed.Len(), 0)
}

func TestRestoreDoesNotReviveAUsedLink(t *testing.T) {
	t.Parallel()
	w := start(t, "")
	w.create("kim")
	for _, purpose := range []string{"password", "factors"} {
		link := w.link("kim", purpose)
		file := w.export()
		w.use(link, purpose)
		w.Get(link).Expect(http.StatusGone)
		w.restore(file)
		w.Get(link).Expect(http.StatusGone)
		w.Get(w.link("kim", purpose)).Expect(http.StatusOK)
	}
}

func TestLinkEndsWithTheUsersSessionsAndNotBefore(t *testing.T) {
	t.Parallel()
	calls := func(calls ...string) func(world) {
		return func(w world) {
			for _, call := range calls {
				w.admin(call, nil)
			}
		}
	}
	for name, c := range map[string]struct {
		change func(world)
		status int
	}{
		"password":      {func(w world) { w.admin("PUT /users/kim/password", object{"password": "another long one"}) }, http.StatusGone},
		"disabled":      {calls("POST /users/kim/disable", "POST /users/kim/enable"), http.StatusGone},
		"domain":        {calls("POST /domains/default/disable", "POST /domains/default/enable"), http.StatusGone},
		"all sessions":  {calls("DELETE /users/kim/sessions"), http.StatusGone},
		"deleted":       {func(w world) { w.admin("DELETE /users/kim", nil); w.create("kim", "same_person", true) }, http.StatusGone},
		"one client":    {calls("DELETE /users/kim/sessions/wiki", "POST /clients/mail/disable"), http.StatusOK},
		"another user":  {calls("DELETE /users/bob/sessions"), http.StatusOK},
		"a name change": {func(w world) { w.admin("PATCH /users/kim", object{"name": "Kim"}) }, http.StatusOK},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, "")
			w.create("kim")
			w.admin("DELETE /users/kim/sessions", nil) // What came before a link does not end it.
			links := []string{w.link("kim", "password"), w.link("kim", "factors")}
			c.change(w)
			for _, then := range []func(){func() {}, w.purge} {
				then()
				for _, link := range links {
					w.Get(link).Expect(c.status)
				}
			}
		})
	}
}

func TestNoLinkIsIssuedInADisabledDomain(t *testing.T) {
	t.Parallel()
	w := start(t, "")
	w.admin("POST /domains/default/disable", nil)
	w.contains(w.Admin(http.MethodPost, "/users/bob/one-time-links", object{"purpose": "factors"}).Expect(http.StatusBadRequest).Body, "domain")
}

func TestLinkOfTheFirstReleaseWorksUntilARestore(t *testing.T) {
	t.Parallel()
	w := start(t, "")
	w.Clock.Advance(time.Until(w.Clock.Now()).Abs()) // That release's links are placed in the log by the clock.
	link := w.link("bob", "factors")
	w.ok(w.App.Core.DB.Update(t.Context(), store.UserSpace("bob"), func(tx *store.Tx) error {
		var record struct {
			Hash       [32]byte  `cbor:"1,keyasint"`
			Expires    time.Time `cbor:"2,keyasint"`
			Generation uint32    `cbor:"3,keyasint"`
		}
		_, err := tx.Get(t.Context(), "ml:factors", &record)
		tx.Put("ml:factors", record, store.KeepTTL)
		return err
	}))
	w.Get(link).Expect(http.StatusOK)
	w.Clock.Advance(time.Minute)
	w.restore(w.export())
	w.Get(link).Expect(http.StatusGone)
}

func TestRestoreDoesNotReviveSpentCodes(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	app, recovery := w.addApp("bob")
	works := func(code string) bool {
		return w.Client("wiki").Authorize(w.Browser()).SignIn("bob").Submit("code", code).Callback().Has("code")
	}
	file := w.export()
	w.Clock.Advance(time.Minute)
	w.equal("at first", []bool{works(recovery[0]), works(app())}, []bool{true, true})
	w.restore(file)
	w.equal("again", []bool{works(recovery[0]), works(app())}, []bool{false, false})
	w.equal("codes left", w.user("bob")["recovery_codes"], 9.0)
	w.Clock.Advance(time.Minute)
	w.equal("unspent ones", []bool{works(recovery[1]), works(app())}, []bool{true, true})
}
