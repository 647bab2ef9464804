package federation_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const (
	withSCIM   = `scim: {token: "${SECRET}"}`
	home, work = "kim@example.org", "kim@work.example"
)

// A person is the user whom the fake upstream signs in.
type person struct {
	*fake
	id string
}

func (f *fake) scim(method, path, email string) *providertest.Reply {
	r := f.Request(method, "/scim/corp/v2"+path, object{
		"schemas": []string{"urn:ietf:params:scim:schemas:core:2.0:User"}, "userName": "kim", "externalId": "1", "emails": []object{{"value": email}},
	})
	r.Header.Set("Authorization", "Bearer "+providertest.Secret)
	return f.Do(r)
}

func (f *fake) provisioned() person {
	return person{f, f.scim(http.MethodPost, "/Users", home).Expect(http.StatusCreated).JSON()["id"].(string)}
}

func (f *fake) federated() person {
	return person{f, must(f.login(request{}, script{token: object{"email": home}})).User.ID}
}

func (f *fake) linked() person {
	f.Admin(http.MethodPost, "/users", object{"id": "kim", "email": home}).Expect(http.StatusCreated)
	f.Admin(http.MethodPut, "/users/kim/identities/corp", object{"subject": "1"}).Expect(http.StatusOK)
	return person{f, "kim"}
}

func (p person) says(email string, verified bool) person {
	must(p.login(request{}, script{token: object{"name": "Kim", "email": email, "email_verified": verified}}))
	return p
}

func (p person) pushed(email string) person {
	p.scim(http.MethodPut, "/Users/"+p.id, email).Expect(http.StatusOK)
	return p
}

func (p person) patched(fields object) person {
	p.Admin(http.MethodPatch, "/users/"+p.id, fields).Expect(http.StatusOK)
	return p
}

func (p person) has(email string, verified bool) {
	p.t.Helper()
	got := p.Admin(http.MethodGet, "/users/"+p.id, nil).JSON()
	p.equal([]any{got["email"], got["email_verified"] == true}, []any{email, verified})
}

func TestASCIMUserKeepsAVerifiedEmail(t *testing.T) {
	kim := start(t, withSCIM).provisioned()
	kim.has(home, false)
	tokens := kim.redeem(kim.authorize(kim.Browser(), script{token: object{"email": strings.ToUpper(home), "email_verified": true}}, "scope", "openid email"))
	kim.equal(kim.Userinfo(tokens.Access).JSON()["email_verified"], true)
	kim.pushed(home).has(home, true)
	kim.pushed(work).has(work, false)
	kim.says("\u212aim@work.example", true).has(work, false) // The Kelvin sign is no k.
	kim.says(work, true).has(work, true)
	kim.says(home, true).has(work, true)
	kim.pushed(home).has(home, true) // The login knew of the change first.
	kim.says(home, false).has(home, false)
}

func TestAnAdminsWordOnAnAddressOutranksTheUpstreams(t *testing.T) {
	for name, arrive := range map[string]func(*fake) person{"provisioned": (*fake).provisioned, "federated": (*fake).federated, "linked": (*fake).linked} {
		t.Run(name, func(t *testing.T) {
			kim := arrive(start(t, withSCIM))
			sync := func(verified bool) person {
				if name == "provisioned" {
					kim.pushed(home)
				}
				return kim.says(home, verified)
			}
			sync(true).has(home, true)
			kim.patched(object{"name": "Kim Berg"}).has(home, true)
			sync(false).has(home, false)
			sync(true).patched(object{"email_verified": true})
			sync(false).has(home, true)
			kim.patched(object{"email_verified": false})
			sync(true).has(home, false)
			kim.patched(object{"email": work}).patched(object{"email": home}).has(home, false)
		})
	}
}

func TestTheFlagDoesNotPassToAnotherAddress(t *testing.T) {
	kim := start(t, "").federated().patched(object{"email_verified": true})
	kim.says(work, false).has(work, false)
	kim.says(work, true).patched(object{"email": home}).has(home, false)

	kim = start(t, "").linked().patched(object{"email_verified": true})
	kim.patched(object{"email": work, "email_verified": true}).has(work, true)
	kim.patched(object{"email": home}).has(home, false)
	kim.patched(object{"email": work}).has(work, false)

	b := kim.Browser()
	b.Get("/admin").SignIn("diana")
	save := func(fields ...string) person {
		b.Get("/admin/users/kim/account").Press("Save", fields...).ExpectText("Saved")
		return kim
	}
	save("email", home, "email_verified", "on").has(home, true)
	save("name", "Kim Berg").has(home, true)
	save("email", work).has(work, false)
	kim.says(work, true)
	save("name", "Kim").says(work, false).has(work, false) // Saving did not make it the admin's word.
}

func TestALinkedUserIsVerifiedOnlyByLoginsAboutTheirAddress(t *testing.T) {
	kim := start(t, "").linked()
	kim.says(work, true).has(home, false)
	kim.says(home, true).has(home, true)
	kim.says(work, false).has(home, true)
	kim.Admin(http.MethodDelete, "/users/kim/identities/corp", nil).Expect(http.StatusNoContent)
	kim.has(home, false)
}

func TestAFailedUserinfoLeavesTheFlagAlone(t *testing.T) {
	kim := start(t, "").federated()
	thin := object{"name": "Kim", "email": home, "groups": "eng"}
	must(kim.login(request{}, script{token: thin, userinfo: object{"email": home, "email_verified": true}}))
	kim.has(home, true)
	for _, token := range []object{thin, {"groups": "eng"}, {"groups": "eng", "email": work, "email_verified": false}} {
		must(kim.login(request{}, script{token: token, status: map[string]int{"/userinfo": 500}}))
		kim.has(home, true)
	}
}

// asFirstRelease stores the user without the fields that came later.
func (p person) asFirstRelease() person {
	ctx := p.t.Context()
	must(0, p.App.Core.DB.Update(ctx, store.UserSpace(p.id), func(tx *store.Tx) error {
		var u directory.StoredUser
		must(tx.Get(ctx, directory.UserRecord, &u))
		i := &u.Identities[0]
		u.EmailRuling, i.VerifiedEmails, i.Claims, i.FirstLogin = directory.EmailRuling{}, nil, nil, time.Time{}
		tx.Put(directory.UserRecord, &u, store.Forever)
		return nil
	}))
	return p
}

func TestAFlagFromTheFirstReleaseBelongsToTheUsersDomain(t *testing.T) {
	kim := start(t, withSCIM).provisioned().says(home, true).asFirstRelease()
	kim.pushed(home).has(home, true)
	kim.says(home, false).has(home, false)
	start(t, "").linked().says(home, true).asFirstRelease().says(home, false).has(home, true)
}
