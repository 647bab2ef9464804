package scim_test

import (
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"testing"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const (
	token    = "the-scim-token-of-corp-of-32-bytes"
	settings = `
upstreams:
  - {id: corp, issuer: "https://corp.example", client_id: t, group_map: {Engineering: writers, guid-1: ops}, scim: {token: ` + token + `}}
  - {id: lab, issuer: "https://lab.example", client_id: t, scim: {token: "${SECRET}", attribute: userName, claim: upn}}
  - {id: plain, issuer: "https://plain.example", client_id: t}
`
	enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
)

// A client provisions for one upstream.
type client struct {
	*providertest.Provider
	t               *testing.T
	upstream, token string
}

func start(t *testing.T, options ...providertest.Option) client {
	t.Helper()
	return client{providertest.Start(t, settings, options...), t, "corp", token}
}

func (c client) as(upstream, token string) client { return client{c.Provider, c.t, upstream, token} }

func (c client) send(method, path string, body any) *providertest.Reply {
	c.t.Helper()
	req := c.Request(method, "/scim/"+c.upstream+"/v2"+path, body)
	req.Header.Set("Authorization", "Bearer "+c.token)
	req.Header.Set("Content-Type", "application/scim+json")
	return c.Do(req)
}

func document(kind, attributes string) string {
	return `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:` + kind + `"], ` + attributes + `}`
}

// create returns the new resource's id.
func (c client) create(kind, attributes string, args ...any) string {
	c.t.Helper()
	return c.send(http.MethodPost, "/"+kind+"s", document(kind, fmt.Sprintf(attributes, args...))).Expect(http.StatusCreated).JSON()["id"].(string)
}

func (c client) patch(path, operations string, args ...any) *providertest.Reply {
	c.t.Helper()
	return c.send(http.MethodPatch, path, `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [`+fmt.Sprintf(operations, args...)+`]}`)
}

// names returns the userName or displayName of each resource in a list, and the total.
func (c client) names(path string, query ...string) string {
	c.t.Helper()
	values := url.Values{}
	for i := 0; i < len(query); i += 2 {
		values.Set(query[i], query[i+1])
	}
	var list struct {
		TotalResults, ItemsPerPage int
		Resources                  []struct{ UserName, DisplayName string }
	}
	c.send(http.MethodGet, path+"?"+values.Encode(), nil).Expect(http.StatusOK).Decode(&list)
	c.equal(list.ItemsPerPage, len(list.Resources))
	var names []string
	for _, r := range list.Resources {
		names = append(names, r.UserName+r.DisplayName)
	}
	return fmt.Sprint(names, list.TotalResults)
}

func (c client) user(id string) *directory.User {
	c.t.Helper()
	u, err := c.App.Core.People.User(c.t.Context(), id)
	if err != nil {
		c.t.Fatal(err)
	}
	return u
}

func (c client) groups(id string) string {
	c.t.Helper()
	return fmt.Sprint(c.App.Core.Catalog.Rules().Standing(c.user(id), nil, nil, c.Clock.Now()).Groups)
}

func (c client) login(subject, key string) string {
	c.t.Helper()
	u, err := c.App.Core.People.Login(c.t.Context(), c.upstream, directory.Assertion{Subject: subject, Key: key, GroupsKnown: true})
	if err != nil {
		c.t.Fatal(err)
	}
	return u.ID
}

func (c client) equal(got, want any) {
	c.t.Helper()
	if !reflect.DeepEqual(got, want) {
		c.t.Errorf("got %+v, want %+v", got, want)
	}
}
