package browser_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func wordmark(t *testing.T, colour string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "wordmark.svg")
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="240" height="40"><text y="30" font-size="30" fill=%q>Acme Industries</text></svg>`, colour)
	if err := os.WriteFile(path, svg, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestBrandedPagesOfTheHelpdeskAndAnOwner(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, fmt.Sprintf(`
branding: {name: Acme, wordmark: %q, wordmark_dark: %q, color: "#0b7285", help_url: "mailto:it@acme.example"}
admin: {token: "${SECRET}", helpdesk_groups: [desk]}
users: [{id: sam, groups: [desk]}, {id: olga}, {id: bob}]
clients: [{id: wiki, name: Team wiki, secret: "${SECRET}", access_expiry: {after: 90d}, owners: {users: [olga]}}]`,
		wordmark(t, "#111"), wordmark(t, "#eee")))
	p.Client("wiki").Login(p.Browser(), "bob")

	b := newTab(t).Open(p.Issuer + "/admin").Expect("Get help").Inspect("branded-login")
	shown := func(colours scheme) string {
		return eval[string](b.Look(desktop, colours), `async () => {
			const image = document.querySelector(".brand img")
			await new Promise(requestAnimationFrame)
			await image.decode()
			return image.currentSrc
		}`)
	}
	if source := shown(light); source == shown(dark) {
		t.Errorf("both modes show %s", source)
	}
	b.SignIn("sam", providertest.Password).Open(p.Issuer + "/admin/users/bob/account").Expect("Disable this user").Inspect("helpdesk-account")

	owner := newTab(t).Open(p.Issuer+"/admin").SignIn("olga", providertest.Password).Inspect("owner-overview")
	owner.Open(p.Issuer + "/admin/clients/wiki").Expect("bob").Inspect("owner-client")
}
