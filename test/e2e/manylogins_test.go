package e2e_test

import (
	"fmt"
	"testing"

	"github.com/tenure-oidc/tenure/internal/providertest"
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
