package providertest

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"sync"

	"go.yaml.in/yaml/v4"

	"github.com/tenure-oidc/tenure/internal/identity/password"
)

// The secrets of a provider under test.
const (
	// Password is that of every user who declares none.
	Password = "correct horse battery"
	// Secret is what ${SECRET} stands for.
	Secret     = "a-client-secret-of-32-bytes-or-more"
	AdminToken = "an-admin-token-of-32-bytes-or-more"

	masterSecret = "a-master-secret-of-32-bytes-or-more"
)

// usual holds the top-level settings that a test gets unless it has its own.
const usual = `
secret: ` + masterSecret + `
admin: {token: ` + AdminToken + `, groups: [ops]}
users:
  - {id: diana, name: Diana Example, email: diana@example.com, groups: [ops, writers]}
  - {id: bob, name: Bob Example, email: bob@example.com}
clients:
  - {id: wiki, name: Team wiki, secret: ${SECRET}}
  - {id: mail, secret: ${SECRET}, skip_consent: true}
  - id: api
    secret: ${SECRET}
    grant_types: [client_credentials, "urn:ietf:params:oauth:grant-type:token-exchange"]
    exchange_from: [wiki, mail]
    resource_server: true
`

var passwordHash = sync.OnceValues(func() (string, error) {
	return password.NewHasher().Hash(context.Background(), Password)
})

type object = map[string]any

// settings returns a whole settings file for a node.
func (p *Provider) settings(snippet string) []byte {
	p.t.Helper()
	variables := strings.NewReplacer("${SECRET}", Secret, "${PASSWORD}", Password, "${ISSUER}", p.Issuer)
	var all, own object
	check(p.t, yaml.Unmarshal([]byte(variables.Replace(usual)), &all))
	check(p.t, yaml.Unmarshal([]byte(variables.Replace(snippet)), &own))
	if own["issuer"] != nil {
		p.t.Fatal("the issuer is chosen for the test: use WithPath, WithPort or WithIssuer")
	}
	for key, value := range own {
		all[key] = value
	}
	all["issuer"], all["listen"] = p.Issuer, p.Addr
	if p.Database != "" {
		all["database"] = p.Database
	} else {
		all["redis"] = p.RedisURL
	}

	hash, err := passwordHash()
	check(p.t, err)
	for _, user := range objects(all["users"]) {
		if user["password"] == nil && user["password_hash"] == nil && user["initial_password_hash"] == nil {
			user["password_hash"] = hash
		}
	}
	for _, client := range objects(all["clients"]) {
		if client["redirect_uris"] == nil && (client["grant_types"] == nil || strings.Contains(fmt.Sprint(client["grant_types"]), "authorization_code")) {
			client["redirect_uris"] = []string{CallbackOf(fmt.Sprint(client["id"]))}
		}
	}
	text, err := json.MarshalIndent(all, "", " ")
	check(p.t, err)
	return text
}

func objects(list any) (found []object) {
	items, _ := list.([]any)
	for _, item := range items {
		if o, ok := item.(object); ok {
			found = append(found, o)
		}
	}
	return found
}
