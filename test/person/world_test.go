package person

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const clients = `
clients:
  - {id: wiki, secret: ${SECRET}, skip_consent: true}
  - {id: private, secret: ${SECRET}, skip_consent: true, subject_type: pairwise}
  - {id: payroll, secret: ${SECRET}, skip_consent: true, access_expiry: {after: 30d}}
`

const (
	day    = 24 * time.Hour
	issuer = "http://localhost:9400"
)

type object = map[string]any

// A world is a provider, with short ways to what its admin and users do.
type world struct {
	*providertest.Provider
	t *testing.T
}

func start(t *testing.T, yaml string, options ...providertest.Option) world {
	t.Helper()
	return world{providertest.Start(t, yaml, options...), t}
}

// admin makes a call such as "DELETE /users/kim", which must succeed.
func (w world) admin(call string, body any) *providertest.Reply {
	w.t.Helper()
	method, path, _ := strings.Cut(call, " ")
	reply := w.Admin(method, path, body)
	if reply.Status/100 != 2 {
		w.t.Fatalf("%s: %s", call, reply)
	}
	return reply
}

// create adds a user, with pairs of further fields and their values.
func (w world) create(id string, fields ...any) object {
	w.t.Helper()
	body := object{"id": id, "password": providertest.Password}
	for i := 0; i < len(fields); i += 2 {
		body[fmt.Sprint(fields[i])] = fields[i+1]
	}
	return w.admin("POST /users", body).JSON()
}

func (w world) importUser(id, email string) object {
	w.t.Helper()
	return w.admin("POST /users/import", []object{{"id": id, "email": email, "password": providertest.Password}}).JSON()
}

func (w world) user(id string) object {
	w.t.Helper()
	return w.admin("GET /users/"+id, nil).JSON()
}

// sub signs in, and returns the ID token's sub.
func (w world) sub(client, user string, params ...string) string {
	w.t.Helper()
	return fmt.Sprint(providertest.Claims(w.t, w.Client(client).Login(w.Browser(), user, params...).ID)["sub"])
}

func (w world) admits(client, user string, params ...string) bool {
	w.t.Helper()
	page := w.Client(client).Authorize(w.Browser(), params...)
	if strings.Contains(page.Body, `name="password"`) {
		page = page.Submit("username", user, "password", providertest.Password)
	}
	return page.Callback().Has("code")
}

func (w world) equal(what string, got, want any) {
	w.t.Helper()
	if !reflect.DeepEqual(got, want) {
		w.t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (w world) contains(text any, parts ...string) {
	w.t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			w.t.Errorf("want %q in %v", part, text)
		}
	}
}

func (w world) ok(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w world) export() []byte {
	w.t.Helper()
	var file bytes.Buffer
	_, err := backup.Export(w.t.Context(), w.Store, &file, backup.Options{Now: w.Clock.Now})
	w.ok(err)
	return file.Bytes()
}

func (w world) restore(file []byte) {
	w.t.Helper()
	summary, err := backup.Import(w.t.Context(), w.Store, bytes.NewReader(file), backup.Options{Now: w.Clock.Now, Replace: true})
	w.ok(err)
	w.ok(summary.Unread)
}

// addApp gives a user an authenticator app, and returns it with the recovery codes.
func (w world) addApp(user string) (code func() string, recovery []string) {
	w.t.Helper()
	page := w.Browser().Get("/account/security/totp").SignIn(user)
	secret := regexp.MustCompile(`otpauth://totp/.*secret=(\w+)`).FindStringSubmatch(page.Body)[1]
	code = func() string {
		code, err := totp.GenerateCode(secret, w.Clock.Now())
		w.ok(err)
		return code
	}
	return code, regexp.MustCompile(`\b\w{4}-\w{4}-\w{4}\b`).FindAllString(page.Press("add-app", "code", code()).Text(), -1)
}

// startCorp runs an upstream with the usual users, and returns the settings that name it.
func startCorp(t *testing.T) (corp world, settings string) {
	t.Helper()
	corp = start(t, `clients: [{id: tenure, secret: ${SECRET}, skip_consent: true, redirect_uris: [`+issuer+`/upstream/corp/callback]}]`)
	return corp, clients + `
upstreams: [{id: corp, issuer: "` + corp.Issuer + `", client_id: tenure, client_secret: ${SECRET}, scim: {token: ${SECRET}}}]`
}

func startBehindCorp(t *testing.T) world {
	t.Helper()
	corp, settings := startCorp(t)
	return start(t, settings, providertest.WithIssuer(issuer), providertest.WithClock(corp.Clock))
}

var viaCorp = []string{"idp_hint", "corp"}

func (w world) scim(method, path string, body any) *providertest.Reply {
	w.t.Helper()
	req := w.Request(method, "/scim/corp/v2/Users"+path, body)
	req.Header.Set("Authorization", "Bearer "+providertest.Secret)
	req.Header.Set("Content-Type", "application/scim+json")
	return w.Do(req)
}

func scimUser(name, key string, active bool) object {
	return object{"schemas": []string{"urn:ietf:params:scim:schemas:core:2.0:User"}, "userName": name, "externalId": key, "active": active}
}

func (w world) provision(name, key string) (id string) {
	w.t.Helper()
	return fmt.Sprint(w.scim(http.MethodPost, "", scimUser(name, key, true)).Expect(http.StatusCreated).JSON()["id"])
}

func (w world) deprovision(id string) {
	w.t.Helper()
	w.scim(http.MethodDelete, "/"+url.PathEscape(id), nil).Expect(http.StatusNoContent)
}
