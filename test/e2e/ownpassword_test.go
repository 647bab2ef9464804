package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/identity/password"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func hashOf(t *testing.T, plain string) string {
	t.Helper()
	hash, err := password.NewHasher().Hash(t.Context(), plain)
	if err != nil {
		t.Fatal(err)
	}
	return hash
}

func TestAnInitialPasswordCanBeChangedUntilTheFileGivesAnother(t *testing.T) {
	t.Parallel()
	const own, rescue = "a password of her own", "a password from the operator"
	settings := `users: [{id: ada, name: Ada, initial_password_hash: "` + hashOf(t, providertest.Password) + `"}]`
	p := providertest.Start(t, settings)
	only := func(want string) {
		t.Helper()
		for _, plain := range []string{providertest.Password, own, rescue} {
			if got := guessPassword(p.Browser(), "ada", plain); (got.Status == http.StatusOK) != (plain == want) {
				t.Fatalf("signing in with %q: got %d, and only %q should work", plain, got.Status, want)
			}
		}
	}
	b := p.Browser()
	b.Get("/account/security").SignIn("ada").Follow("Change password").Submit("password", own, "confirm", own).ExpectText("Your password is changed")
	only(own)

	p.Restart(strings.Replace(settings, "Ada", "Ada Lovelace", 1))
	only(own)
	b.Get("/account").ExpectText("Ada Lovelace")
	p.Admin(http.MethodPatch, "/users/ada", map[string]string{"name": "Eve"}).Expect(http.StatusConflict)

	rescued := hashOf(t, rescue)
	p.Restart(`users: [{id: ada, initial_password_hash: "` + rescued + `"}]`)
	only(rescue)
	b.Get("/account").ExpectText("Username or email")

	p.Restart(`users: [{id: ada, password_hash: "` + rescued + `"}]`)
	p.Admin(http.MethodPut, "/users/ada/password", map[string]string{"password": own}).Expect(http.StatusConflict)
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "eve", "initial_password_hash": rescued}).Expect(http.StatusBadRequest)
}

func TestNoPageTakesACommonPassword(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	p.Admin(http.MethodPost, "/users", map[string]string{"id": "erin.vasquezia", "password": providertest.Password}).Expect(http.StatusCreated)
	var link struct{ URL string }
	p.Admin(http.MethodPost, "/users/erin.vasquezia/one-time-links", map[string]string{"purpose": "password"}).Decode(&link)
	portal := p.Browser().Get("/account/security/password").SignIn("erin.vasquezia")
	console := p.Browser()
	account := console.Get("/admin/users/erin.vasquezia/account").SignIn("diana")
	for _, plain := range []string{"Password123", "Erin.Vasquezia26"} {
		for _, refused := range []*providertest.Page{
			portal.Submit("password", plain, "confirm", plain),
			p.Browser().Get(link.URL).Submit("password", plain, "confirm", plain),
			account.Press("Set password", "password", plain),
		} {
			refused.ExpectText("too common").Expect(http.StatusBadRequest)
		}
	}
	console.Get("/admin/users").Follow("New user").Submit("id", "finn", "password", "qwertyuiop").ExpectText("too common").Expect(http.StatusBadRequest)
	guessPassword(p.Browser(), "erin.vasquezia", providertest.Password).ExpectText("Your account")
}
