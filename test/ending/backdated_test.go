package ending_test

import (
	"fmt"
	"testing"
	"time"
)

func TestABackdatedEventEndsTheNewerTokensOfAnOldSignInAtOnce(t *testing.T) {
	for _, selector := range []string{`"user_id": "kim"`, `"domain_id": "default"`} {
		t.Run(selector, func(t *testing.T) {
			w := start(t)
			old := w.Browser()
			w.wiki.Login(old, "kim")
			w.Client("mail").Login(old, "kim", "scope", "openid offline_access", "prompt", "consent")
			w.Clock.Advance(time.Minute)
			cut := w.Clock.Now()
			w.Clock.Advance(time.Minute)
			tied, other := w.wiki.Login(old, "kim"), w.wiki.Login(w.Browser(), "kim")
			renewed := w.Client("mail").Login(old, "kim", "scope", "openid")

			w.admin("POST /revocations", fmt.Sprintf(`{%s, "issued_before": %q}`, selector, cut.Format(time.RFC3339)))

			w.want("the old sign-in's new token is accepted", w.accepted(tied.Access), false)
			w.want("its new token under an offline grant is accepted", w.accepted(renewed.Access), false)
			w.want("the new sign-in's token is accepted", w.accepted(other.Access), true)
		})
	}
}
