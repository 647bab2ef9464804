package e2e_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/mfa"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestALoginThatTheCookieHasNoRoomForEnds(t *testing.T) {
	t.Parallel()
	const apps = 9
	settings := "clients:\n"
	for i := range apps {
		settings += fmt.Sprintf("  - {id: app%d, secret: ${SECRET}, skip_consent: true, sso: false}\n", i)
	}
	p := providertest.Start(t, settings)
	b := p.Browser()
	var issued []string
	for i := range apps {
		issued = append(issued, p.Client(fmt.Sprint("app", i)).Login(b, "diana").Access)
	}
	for i, token := range issued {
		if got, want := p.Client(fmt.Sprint("app", i)).Active(token), i != 7; got != want {
			t.Errorf("the token of app%d: active is %t, want %t", i, got, want)
		}
	}
}

func TestAddingAFactorDoesNotReviveALoginRevokedMeanwhile(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, factorSettings)
	// This event falls after the old login was checked, and before the new one is made.
	p.App.Core.Audit.Subscribe(func(ctx context.Context, r audit.Record) {
		if r.Kind == string(mfa.TOTP) {
			if err := p.App.Sessions.RevokeUserSession(ctx, r.User); err != nil {
				t.Error(err)
			}
		}
	})
	mail := p.Client("mail")
	for user, offer := range map[string]func(*providertest.Browser) *providertest.Page{
		"bob":   func(b *providertest.Browser) *providertest.Page { return b.Get("/account/security/totp") },
		"diana": func(b *providertest.Browser) *providertest.Page { return p.Client("vault").Authorize(b) },
	} {
		b := p.Browser()
		mail.Login(b, user)
		enrolApp(t, p, offer(b))
		if got := mail.Silent(b); got.Get("error") != "login_required" {
			t.Errorf("%s got %v", user, got)
		}
	}
}
