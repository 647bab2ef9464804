package scim_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/config/duration"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

func TestEachUpstreamHasItsOwnTokenAndUsers(t *testing.T) {
	c := start(t, providertest.WithPath("/id"))
	id := c.create("User", `"userName": "kim"`)
	for _, stranger := range []client{c.as("corp", ""), c.as("corp", providertest.Secret), c.as("plain", ""), c.as("nowhere", token)} {
		stranger.send(http.MethodGet, "/Users", nil).Expect(http.StatusUnauthorized)
	}
	lab := c.as("lab", providertest.Secret)
	c.equal(lab.names("/Users"), "[] 0")
	for _, other := range []string{id, "diana"} {
		lab.send(http.MethodDelete, "/Users/"+other, nil).Expect(http.StatusNotFound)
		group := lab.create("Group", `"displayName": %[1]q, "members": [{"value": %[1]q}]`, other)
		c.equal(lab.send(http.MethodGet, "/Groups/"+group, nil).JSON()["members"], nil)
	}
}

func TestWhatEntraIDSends(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim@corp.example", "externalId": "1", "active": "True", "roles": [], "title": null,
		"meta": {"resourceType": "User"}, %q: {"manager": "boss"}`, enterprise)
	reply := c.patch("/Users/"+id, `
		{"op": "Add", "path": "emails[type eq \"work\"].value", "value": "kim@example.com"},
		{"op": "Replace", "value": {"name.givenName": "Kim", "name.familyName": "Berg", "%[1]s:department": "R&D"}},
		{"op": "Add", "path": "%[1]s:manager", "value": "chief"},
		{"op": "Add", "path": "roles[primary eq \"True\"].value", "value": "dev"},
		{"op": "Add", "path": "urn:ietf:params:scim:schemas:extension:Custom:2.0:User:tag", "value": "x"},
		{"op": "REPLACE", "path": "active", "value": "False"}`, enterprise).Expect(http.StatusOK).JSON()
	c.equal(fmt.Sprint(reply["emails"], reply["roles"], reply[enterprise]),
		"[map[type:work value:kim@example.com]] [map[primary:true value:dev]] map[department:R&D manager:map[value:chief]]")
	u := c.user(id)
	c.equal([]any{u.Name, u.Email, u.Disabled, u.Domain}, []any{"Kim Berg", "kim@example.com", true, "corp"})

	group := c.create("Group", `"displayName": "Site reliability", "externalId": "guid-1", "members": []`)
	other := c.create("User", `"userName": "lee"`)
	c.patch("/Groups/"+group, `{"op": "Add", "path": "members", "value": [{"$ref": null, "value": %q}, {"value": %q}]}`, id, other).Expect(http.StatusNoContent)
	c.equal(c.names("/Groups", "excludedAttributes", "members", "filter", fmt.Sprintf(`id eq %q and members eq %q`, group, id)), "[Site reliability] 1")
	c.patch("/Groups/"+group, `{"op": "Remove", "path": "members", "value": [{"$ref": null, "value": %q}]}`, id).Expect(http.StatusNoContent)
	c.equal(c.groups(id)+c.groups(other), "[][ops]")
}

func TestAValueMadeFromAFilterHasItsEscapesRead(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim"`)
	reply := c.patch("/Users/"+id, `{"op": "add", "path": %q, "value": "dev"}`, `roles[type eq "CORP\\apps"].value`).Expect(http.StatusOK)
	c.equal(fmt.Sprint(reply.JSON()["roles"]), `[map[type:CORP\apps value:dev]]`)
}

func TestWhatOktaSends(t *testing.T) {
	c := start(t)
	kim := c.create("User", `"userName": "kim", "password": "hunter2", "groups": [], "active": true`)
	lee := c.create("User", `"userName": "lee"`)
	c.patch("/Users/"+kim, `{"op": "replace", "value": {"password": "hunter3"}}`).Expect(http.StatusOK)
	c.equal(strings.Contains(c.send(http.MethodGet, "/Users/"+kim, nil).Body, "hunter"), false)

	group := c.create("Group", `"displayName": "Eng", "members": [{"value": %q, "display": "kim"}]`, kim)
	for _, step := range [][2]string{
		{`{"op": "replace", "value": {"id": "x", "displayName": "Engineering"}}`, "[writers][]"},
		{`{"op": "remove", "path": "members[value eq \"KIM\"]"}, {"op": "add", "path": "members", "value": [{"value": "LEE"}]}`, "[][writers]"},
		{`{"op": "remove", "path": "members[value eq \"KIM\"]"}, {"op": "remove", "path": "members", "value": []}`, "[][writers]"},
		{`{"op": "replace", "path": "members", "value": [{"value": "KIM"}, {"value": "gone"}]}`, "[writers][]"},
		{`{"op": "add", "value": {"members": [{"value": "KIM"}, {"value": "LEE"}]}}`, "[writers][writers]"},
		{`{"op": "remove", "path": "members[value eq \"KIM\" or value eq \"x\"]"}`, "[][writers]"},
		{`{"op": "replace", "path": "members", "value": []}`, "[][]"},
	} {
		c.patch("/Groups/"+group, "%s", strings.NewReplacer("KIM", kim, "LEE", lee).Replace(step[0])).Expect(http.StatusNoContent)
		c.equal(c.groups(kim)+c.groups(lee), step[1])
	}
}

func TestALoginFindsTheProvisionedUserInEitherOrder(t *testing.T) {
	c := start(t)
	c.equal(c.create("User", `"userName": "kim", "externalId": "1"`), c.login("1", "1"))
	c.equal(c.login("2", "2"), c.create("User", `"userName": "lee", "externalId": "2"`))
	c.send(http.MethodPost, "/Users", document("User", `"userName": "other", "externalId": "2"`)).Expect(http.StatusConflict)

	lab := c.as("lab", providertest.Secret)
	id := lab.create("User", `"userName": "Kim@Lab.example"`)
	c.equal(lab.login("opaque", "kim@lab.example"), id)
	lab.patch("/Users/"+id, `{"op": "replace", "path": "userName", "value": "berg@lab.example"}`).Expect(http.StatusOK)
	c.equal(lab.login("opaque", "berg@lab.example"), id)
	c.equal(lab.login("newcomer", "kim@lab.example") == id, false)
}

func TestMembershipsOutliveLoginsButNotTheirMapping(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim", "externalId": "1"`)
	group := c.create("Group", `"displayName": "Engineering", "members": [{"value": %q}]`, id)
	c.create("Group", `"displayName": "ops", "members": [{"value": %q}]`, id)
	c.login("1", "1")
	c.Clock.Advance(1000 * duration.Day)
	c.equal(c.groups(id), "[writers]")

	c.Restart(strings.Replace(settings, "Engineering: writers", "Engineering: readers", 1))
	c.equal(c.groups(id), "[readers]")
	c.send(http.MethodDelete, "/Groups/"+group, nil).Expect(http.StatusNoContent)
	c.equal(c.groups(id), "[]")
}

func TestOnlyAnAdminUndoesAnAdminsDisabling(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim", "active": false`)
	disabledAfter := func(active bool) bool {
		c.patch("/Users/"+id, `{"op": "replace", "value": {"active": %v}}`, active).Expect(http.StatusOK)
		return c.user(id).Disabled
	}
	c.send(http.MethodPut, "/Users/"+id, document("User", `"userName": "kim"`)).Expect(http.StatusOK)
	c.equal([]bool{c.user(id).Disabled, disabledAfter(true)}, []bool{true, false})
	c.Admin(http.MethodPost, "/users/"+id+"/disable", nil)
	c.equal([]bool{disabledAfter(false), disabledAfter(true)}, []bool{true, true})
}

func TestAUserThatAnAdminDeletesIsGoneHereToo(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim"`)
	group := c.create("Group", `"displayName": "g", "members": [{"value": %q}]`, id)
	c.Admin(http.MethodDelete, "/users/"+id, nil).Expect(http.StatusNoContent)
	c.equal(c.send(http.MethodGet, "/Groups/"+group, nil).JSON()["members"], nil)
	c.equal(c.create("User", `"userName": "kim"`) == id, false)
}

func TestDeletingALinkedLocalUserKeepsTheAccount(t *testing.T) {
	c := start(t)
	if _, err := c.App.Core.People.Link(t.Context(), "bob", "corp", "1"); err != nil {
		t.Fatal(err)
	}
	c.equal(c.create("User", `"userName": "robert", "externalId": "1", "displayName": "Robert"`), "bob")
	c.create("Group", `"displayName": "Engineering", "members": [{"value": "bob"}]`)
	tokens := c.Client("wiki").Login(c.Browser(), "bob")
	c.send(http.MethodDelete, "/Users/bob", nil).Expect(http.StatusNoContent)
	c.equal([]any{c.user("bob").Name, c.groups("bob"), c.Client("wiki").Active(tokens.Access)}, []any{"Bob Example", "[]", false})
}

func TestAnUnlinkedLocalUserIsOutOfReach(t *testing.T) {
	c := start(t)
	c.Admin(http.MethodPut, "/users/bob/identities/corp", `{"subject": "1"}`).Expect(http.StatusOK)
	c.create("User", `"userName": "robert", "externalId": "1"`)
	c.create("Group", `"displayName": "Engineering", "members": [{"value": "bob"}]`)
	c.Admin(http.MethodDelete, "/users/bob/identities/corp", nil).Expect(http.StatusNoContent)
	c.equal([]any{c.groups("bob"), c.login("1", "1") == "bob"}, []any{"[]", false})

	c.send(http.MethodPut, "/Users/bob", document("User", `"userName": "robert", "externalId": "2", "active": false`)).Expect(http.StatusNotFound)
	c.equal([]bool{c.user("bob").Disabled, c.login("2", "2") == "bob"}, []bool{false, false})
	c.equal(c.create("User", `"userName": "robert", "externalId": "1"`), c.login("1", "1"))
}

func TestFiltersAndPages(t *testing.T) {
	c := start(t)
	for _, user := range []string{
		`"userName": "ann", "externalId": "A", "emails": [{"type": "work", "value": "ann@work.example"}, {"type": "home", "value": "a@home.example"}]`,
		`"userName": "CORP\\\"bo\"", "active": false, "` + enterprise + `": {"department": "Sales"}`,
		`"userName": "cy", "name": {"familyName": "Berg"}, "active": true`,
	} {
		c.create("User", "%s", user)
		c.Clock.Advance(time.Hour)
	}
	const bo = `CORP\"bo"`
	for filter, want := range map[string]string{
		`userName eq "ANN"`:                          "[ann] 1",
		`userName eq "nobody"`:                       "[] 0",
		`USERNAME eq "corp\\\"bo\""`:                 "[" + bo + "] 1",
		`externalId eq "A"`:                          "[ann] 1",
		`externalId eq "a"`:                          "[] 0",
		`emails.value ew "home.example"`:             "[ann] 1",
		`emails co "work"`:                           "[ann] 1",
		`emails[type eq "home" and value co "work"]`: "[] 0",
		`active eq true or name.familyName sw "x"`:   "[cy] 1",
		`not (active pr)`:                            "[ann] 1",
		enterprise + `:department eq "sales"`:        "[" + bo + "] 1",
		`meta.created gt "` + c.Clock.Now().Add(-90*time.Minute).Format(time.RFC3339) + `"`: "[cy] 1",
	} {
		if got := c.names("/Users", "filter", filter); got != want {
			t.Errorf("%s: got %s, want %s", filter, got, want)
		}
	}
	c.equal(c.names("/Users", "startIndex", "3", "count", "2"), "[cy] 3")
	c.equal(c.names("/Users", "count", "0"), "[] 3")
	c.equal(c.names("/Users", "startIndex", "9223372036854775807"), "[] 3")
	c.equal(c.names("/Users", "filter", "active pr", "startIndex", "2"), "[cy] 2")
	c.create("Group", `"displayName": "g"`)
	c.equal(c.names("", "startIndex", "3"), "[cy g] 4")
}

func TestABadRequestChangesNothing(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim"`)
	c.create("User", `"userName": "lee"`)
	before := c.send(http.MethodGet, "/Users/"+id, nil).Body
	for operation, status := range map[string]int{
		`{"op": "replace", "path": "userName", "value": "LEE"}`:                          409,
		`{"op": "remove", "path": "userName"}`:                                           400,
		`{"op": "remove"}`:                                                               400,
		`{"op": "move", "path": "title", "value": "x"}`:                                  400,
		`{"op": "add", "path": "lastUsed", "value": "2030-01-01T00:00:00Z"}`:             400,
		`{"op": "add", "path": "id", "value": "diana"}`:                                  400,
		`{"op": "add", "path": "active", "value": "perhaps"}`:                            400,
		`{"op": "add", "path": "emails[", "value": "x"}`:                                 400,
		`{"op": "add", "path": "title[value eq \"x\"]", "value": "x"}`:                   400,
		`{"op": "replace", "path": "emails[type eq \"x\"]", "value": {"value": "x"}}`:    400,
		`{"op": "add", "path": "title", "value": "` + strings.Repeat("x", 70_000) + `"}`: 400,
		`7`: 400,
	} {
		c.patch("/Users/"+id, `{"op": "replace", "path": "active", "value": false}, %s`, operation).Expect(status)
	}
	for _, body := range []string{"", "null", "[]", "{", document("User", `"userName": 7`), document("User", `"userName": " "`)} {
		c.send(http.MethodPut, "/Users/"+id, body).Expect(http.StatusBadRequest)
	}
	for _, filter := range []string{`userName`, `shoe eq "x"`, strings.Repeat("(", 50) + `title pr` + strings.Repeat(")", 50)} {
		c.send(http.MethodGet, "/Users?filter="+url.QueryEscape(filter), nil).Expect(http.StatusBadRequest)
	}
	c.equal([]any{c.send(http.MethodGet, "/Users/"+id, nil).Body, c.user(id).Disabled}, []any{before, false})
}

func TestRacingPatchesLeaveTheDirectoryInStep(t *testing.T) {
	c := start(t)
	id := c.create("User", `"userName": "kim"`)
	group := c.create("Group", `"displayName": "Engineering"`)
	for range 15 {
		var wg sync.WaitGroup
		for _, op := range []string{"add", "remove", "add", "remove"} {
			wg.Go(func() { c.patch("/Groups/"+group, `{"op": %q, "path": "members", "value": [{"value": %q}]}`, op, id) })
		}
		wg.Wait()
		c.equal(c.groups(id) == "[]", c.send(http.MethodGet, "/Groups/"+group, nil).Expect(http.StatusOK).JSON()["members"] == nil)
	}
}

func TestAStoreThatIsDownIs503(t *testing.T) {
	server := redistest.Start(t)
	c := start(t, providertest.WithRedis(server.URL()))
	server.Kill()
	reply := c.send(http.MethodGet, "/Users/x", nil).Expect(http.StatusServiceUnavailable)
	c.equal(reply.Header.Get("Retry-After") != "", true)
}
