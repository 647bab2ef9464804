package compat

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

var recordInto = flag.String("record", "", "write fixtures into this directory")

const (
	redisFile  = "redis.json"
	exportFile = "export.jsonl"
	issuedFile = "issued.json"

	issuer   = "http://127.0.0.1:9400"
	user     = "zoë;;{1}"
	password = "the fixture's own password"
	offline  = "openid roles offline_access"
)

// The user and the client job are made through the API, so that only the store
// knows them.
const settings = `
secret: the-master-secret-of-the-stored-fixtures
users: []
projects: [{id: docs, roles: {editor: {groups: [writers]}}}]
clients:
  - {id: wiki, secret: ${SECRET}, project: docs}
  - {id: pairwise, secret: ${SECRET}, skip_consent: true, subject_type: pairwise}
  - {id: unused, secret: ${SECRET}, skip_consent: true, access_expiry: {after: 1d}}
  - id: api
    secret: ${SECRET}
    grant_types: [client_credentials, "urn:ietf:params:oauth:grant-type:token-exchange"]
    exchange_from: [wiki]
    resource_server: true`

func start(t *testing.T, redisURL string, clock *testenv.Clock) *providertest.Provider {
	t.Helper()
	return providertest.Start(t, settings, providertest.WithIssuer(issuer), providertest.WithRedis(redisURL), providertest.WithClock(clock))
}

func signIn(c *providertest.Client, b *providertest.Browser, params ...string) *providertest.Page {
	return c.Authorize(b, params...).Submit("username", user, "password", password)
}

// issued is what clients and a browser held when the store was copied.
type issued struct {
	At              time.Time         `json:"at"`
	Live            map[string]string `json:"live"`
	Revoked         map[string]string `json:"revoked"`
	Code            string            `json:"code"`
	Refresh         string            `json:"refresh"`
	SpentRefresh    string            `json:"spent_refresh"`
	Cookies         string            `json:"cookies"`
	PairwiseSubject string            `json:"pairwise_subject"`
	KeyID           string            `json:"key_id"`
}

func TestMain(m *testing.M) {
	if flag.Parse(); *recordInto != "" {
		_ = flag.Set("test.run", "TestRecord") // The flag exists.
	}
	m.Run()
}

func TestRecord(t *testing.T) {
	if *recordInto == "" {
		t.Skip("runs with -record")
	}
	must(t, claim(*recordInto))
	if strings.HasPrefix(filepath.Base(*recordInto), "file") {
		recordDatabase(t, *recordInto)
		return
	}
	server := redistest.Start(t)
	p := start(t, server.URL(), testenv.NewClock())
	held := issue(t, p)

	// The last token is revoked after the export, which knows it as live.
	var export bytes.Buffer
	late := p.Client("api").Credentials().Tokens().Access
	_, err := backup.Export(t.Context(), p.Store, &export, backup.Options{Now: p.Clock.Now})
	must(t, err)
	p.Client("api").Revoke(late).Expect(http.StatusOK)
	held.Revoked["token revoked after the export"] = late

	must(t, os.WriteFile(filepath.Join(*recordInto, exportFile), export.Bytes(), 0o644))
	writeJSON(t, filepath.Join(*recordInto, issuedFile), held)
	writeJSON(t, filepath.Join(*recordInto, redisFile), readKeys(server))
}

func writeJSON(t *testing.T, path string, v any) {
	t.Helper()
	text, err := json.MarshalIndent(v, "", " ")
	must(t, err)
	must(t, os.WriteFile(path, append(text, '\n'), 0o644))
}

// claim makes the directory to record into. Fixtures show what a release stored,
// so today's code must never write over them.
func claim(dir string) error {
	if err := os.Mkdir(dir, 0o755); err != nil {
		return fmt.Errorf("fixtures are recorded once, into a new directory: %w", err)
	}
	return nil
}

func issue(t *testing.T, p *providertest.Provider) issued {
	t.Helper()
	p.Admin(http.MethodPost, "/users", fmt.Sprintf(`{"id": %q, "password": %q, "groups": ["writers"]}`, user, password)).Expect(http.StatusCreated)
	p.Admin(http.MethodPost, "/clients", fmt.Sprintf(`{"id": "job", "secret": %q, "grant_types": ["client_credentials"]}`, providertest.Secret)).Expect(http.StatusCreated)
	signIn(p.Client("unused"), p.Browser())
	p.Clock.Advance(48 * time.Hour)

	wiki, api, b := p.Client("wiki"), p.Client("api"), p.Browser()
	signIn(wiki, b, "scope", offline).Submit()
	first := wiki.Login(b, user, "scope", offline)
	second := wiki.Refresh(first.Refresh).Tokens()
	p.Clock.Advance(time.Minute) // Past the grace period.

	pairwise, doomed := p.Client("pairwise").Login(b, user), wiki.Login(b, user)
	held := issued{
		At: p.Clock.Now(), Code: wiki.Code(b, user), Refresh: second.Refresh, SpentRefresh: first.Refresh,
		PairwiseSubject: fmt.Sprint(providertest.Claims(t, pairwise.ID)["sub"]),
		Live: map[string]string{
			"JWT": second.Access, "opaque token": pairwise.Access,
			"exchanged token": api.Exchange(second.Access).Tokens().Access, "client's own token": api.Credentials().Tokens().Access,
		},
		Revoked: map[string]string{"revoked JWT": doomed.Access, "revoked JWT's descendant": api.Exchange(doomed.Access).Tokens().Access},
	}
	wiki.Revoke(doomed.Refresh).Expect(http.StatusOK)

	var set struct{ Keys []struct{ Kid string } }
	p.Get(p.Endpoint("jwks_uri")).Decode(&set)
	held.KeyID = set.Keys[0].Kid
	u, err := url.Parse(issuer)
	must(t, err)
	var cookies []string
	for _, c := range b.Jar.Cookies(u) {
		cookies = append(cookies, c.String())
	}
	held.Cookies = strings.Join(cookies, "; ")
	return held
}

// A key is one of Redis's, as Server.Dump gives it. Lifetimes are left out: the
// injected clock decides what has expired.
type key struct {
	Name     string   `json:"name"` // percent-encoded
	Type     string   `json:"type"`
	Contents [][]byte `json:"contents"`
}

func readKeys(server *redistest.Server) (keys []key) {
	dump := server.Dump()
	for _, name := range slices.Sorted(maps.Keys(dump)) {
		k := key{Name: url.PathEscape(name), Type: fmt.Sprint(server.Do("type", name))}
		for _, part := range dump[name] {
			k.Contents = append(k.Contents, []byte(part))
		}
		keys = append(keys, k)
	}
	return keys
}

func (k key) write(t *testing.T, server *redistest.Server) {
	t.Helper()
	name, err := url.PathUnescape(k.Name)
	must(t, err)
	command := []any{map[string]string{"string": "set", "hash": "hset", "zset": "zadd"}[k.Type], name}
	for _, part := range k.Contents {
		if k.Type == "zset" {
			command = append(command, 0)
		}
		command = append(command, part)
	}
	server.Do(command...)
}
