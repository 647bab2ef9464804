package scim_test

import (
	"net/http"
	"strings"
	"testing"
)

func TestAMissingValueEmptiesNoGroup(t *testing.T) {
	c := start(t)
	user := c.create("User", `"userName": "kim"`)
	group := "/Groups/" + c.create("Group", `"displayName": "Engineering", "members": [{"value": %q}]`, user)
	for _, body := range []any{nil, "null", "{}"} {
		c.send(http.MethodPut, group, body).Expect(http.StatusBadRequest)
		c.send(http.MethodPatch, group, body).Expect(http.StatusBadRequest)
		c.send(http.MethodPut, "/Users/"+user, body).Expect(http.StatusBadRequest)
	}
	c.patch(group, `{"op": "Replace", "path": "members"}`).Expect(http.StatusBadRequest)
	c.equal(c.groups(user), "[writers]")
	c.patch(group, `{"op": "replace", "path": "members", "value": null}`).Expect(http.StatusNoContent)
	c.equal(c.groups(user), "[]")
}

func TestAGroupThatTheMapJustMissesIsLogged(t *testing.T) {
	c := start(t)
	for _, name := range []string{"Engineering", "Sales", "Enginering"} {
		c.create("Group", `"displayName": %q`, name)
		c.equal(strings.Contains(c.Log(), "similar=Engineering"), name == "Enginering")
	}
}
