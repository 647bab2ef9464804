package userimport

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tenure-oidc/tenure/internal/bound"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/password"
)

// keycloakUser is what matters of Keycloak's UserRepresentation.
type keycloakUser struct {
	ID, Username, Email    string
	FirstName, LastName    string
	Enabled, EmailVerified bool
	Groups                 []string
	Attributes             map[string]json.RawMessage
	Credentials            keycloakCredentials
	RealmRoles             []string
	ClientRoles            map[string][]string
	RequiredActions        []string
	FederatedIdentities    []struct{ IdentityProvider string }
	ClientConsents         []struct{ ClientID string }
	FederationLink         string
	ServiceAccountClientID string
}

type keycloakCredentials []keycloakCredential

var errCredentials = errors.New("too many credentials")

// UnmarshalJSON counts first, as each credential takes 170 bytes however short its text is.
func (c *keycloakCredentials) UnmarshalJSON(data []byte) error {
	const maxValues = 2000
	if bound.JSONValues(data) > maxValues {
		return errCredentials
	}
	return json.Unmarshal(data, (*[]keycloakCredential)(c))
}

// A keycloakCredential has its hash in two strings of JSON or, before version 8, in its own fields.
type keycloakCredential struct {
	Type, SecretData, CredentialData string
	Value, HashedSaltedValue, Salt   string
	Algorithm                        string
	HashIterations                   int
	AdditionalParameters             map[string][]string
	Temporary                        bool
}

func (f *jsonFile) readRealm(realm value) {
	for _, part := range []string{"clients", "identityproviders", "federatedusers"} {
		if m := realm.member(part); m.hasChildren() {
			f.lose(f.at(m), "the realm's %s are not imported", m.key)
		}
	}
	users := realm.member("users")
	if !users.hasChildren() {
		f.fail(f.at(realm), "the realm has no users, as in an export from the console: use kc.sh export --users realm_file")
	}
	for v := range f.items(users) {
		f.readKeycloakUser(v)
	}
}

func (f *jsonFile) readKeycloakUser(v value) {
	var k keycloakUser
	at := f.at(v)
	if len(v.text) > maxEntry {
		f.failSize(at)
		return
	}
	if err := json.Unmarshal([]byte(v.text), &k); err != nil {
		cause := "this"
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			cause = fmt.Sprintf("the %s in %s", wrong.Value, cmp.Or(wrong.Field, "users"))
		} else if errors.Is(err, errCredentials) {
			cause = "a list of so many credentials"
		}
		f.fail(at, "%s is not what Keycloak writes: export the realm again", cause)
		return
	}
	at.user = cmp.Or(k.Username, k.ID)
	if k.ServiceAccountClientID != "" {
		f.lose(at, "a service account is not imported: give the client %q the client_credentials grant", k.ServiceAccountClientID)
		return
	}
	if k.ID == "" {
		f.lose(at, "there is no id, so the username becomes the sub")
	}
	for i, path := range k.Groups {
		k.Groups[i] = strings.TrimPrefix(trim(path), "/")
	}
	groups, _ := json.Marshal(k.Groups) // Strings always marshal.
	r := row{
		"id": cmp.Or(k.ID, k.Username), config.UsernameClaim: k.Username, "given_name": k.FirstName, "family_name": k.LastName,
		"email": k.Email, "email_verified": strconv.FormatBool(k.EmailVerified), "enabled": strconv.FormatBool(k.Enabled), "groups": string(groups),
	}
	f.readAttributes(at, k, r)
	f.readCredentials(at, k, r)
	f.noteLosses(at, k)
	f.addUser(at.line, r)
}

func (f *jsonFile) readAttributes(at place, k keycloakUser, r row) {
	var lost []string
	for _, name := range slices.Sorted(maps.Keys(k.Attributes)) {
		var values []string
		claim := canonical(name)
		fits := claim != "" && json.Unmarshal(k.Attributes[name], &values) == nil && len(values) == 1 && r[claim] == "" &&
			config.User{ID: "any", Profile: map[string]string{claim: values[0]}}.Validate() == nil
		if fits {
			r[claim] = values[0]
		} else {
			lost = append(lost, name)
		}
	}
	f.loseAll(at, "attributes", lost)
}

func (f *jsonFile) readCredentials(at place, k keycloakUser, r row) {
	var lost []string
	for _, c := range k.Credentials {
		switch c.Type = strings.ToLower(trim(c.Type)); {
		case c.Type == "password-history":
		case c.Type != "password":
			lost = append(lost, c.Type)
		case c.Temporary:
			lost = append(lost, "a temporary password")
		case c.SecretData == "" && c.HashedSaltedValue == "":
			r["password"] = c.Value
		default:
			hash, err := c.hash()
			if err != nil {
				f.lose(at, "the password is not imported: %v", err)
				continue
			}
			r["password_hash"] = hash
		}
	}
	f.loseAll(at, "credentials", lost)
}

// hash returns the credential in PHC form.
func (c keycloakCredential) hash() (string, error) {
	for _, part := range []string{c.SecretData, c.CredentialData} {
		if part != "" && json.Unmarshal([]byte(part), &c) != nil {
			return "", errors.New("its secretData or credentialData is damaged")
		}
	}
	param := func(name string) string { return strings.Join(c.AdditionalParameters[name], "") }
	hash := cmp.Or(c.HashedSaltedValue, c.Value)
	switch {
	case c.Algorithm == "argon2" && param("version") == "1.3":
		hash = fmt.Sprintf("$argon2%s$v=19$m=%s,t=%d,p=%s$%s$%s", param("type"), param("memory"), c.HashIterations, param("parallelism"), c.Salt, hash)
	case strings.HasPrefix(c.Algorithm, "pbkdf2"):
		hash = fmt.Sprintf("$%s$i=%d$%s$%s", c.Algorithm, c.HashIterations, c.Salt, hash)
	case c.Algorithm != "bcrypt":
		return "", fmt.Errorf("the algorithm %q is not supported", strings.TrimSpace(c.Algorithm+" "+param("version")))
	}
	return hash, password.Check(hash)
}

func (f *jsonFile) noteLosses(at place, k keycloakUser) {
	const maxRoles = 1000 // more than a message has room for
	roles := slices.DeleteFunc(k.RealmRoles, func(role string) bool {
		return strings.HasPrefix(role, "default-roles-") || role == "offline_access" || role == "uma_authorization"
	})
	for _, client := range slices.Sorted(maps.Keys(k.ClientRoles)) {
		if client == "account" { // Everyone has these.
			continue
		}
		prefix := bound.Quote(client) + "/"
		for _, role := range k.ClientRoles[client] {
			if len(roles) < maxRoles {
				roles = append(roles, prefix+role)
			}
		}
	}
	var links, consents []string
	for _, identity := range k.FederatedIdentities {
		links = append(links, identity.IdentityProvider)
	}
	if k.FederationLink != "" {
		links = append(links, "LDAP or other user storage")
	}
	for _, consent := range k.ClientConsents {
		consents = append(consents, consent.ClientID)
	}
	f.loseAll(at, "roles", roles)
	f.loseAll(at, "required actions", k.RequiredActions)
	f.loseAll(at, "links to other providers", links)
	f.loseAll(at, "consents", consents)
}

func (f *jsonFile) loseAll(at place, kind string, names []string) {
	if len(names) > 0 {
		f.lose(at, "these %s are not imported: %q", kind, names)
	}
}
