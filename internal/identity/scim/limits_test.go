package scim_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func repeat(item string, n int) string { return strings.Repeat(item+",", n-1) + item }

func TestAHostileRequestIsRefusedCheaplyAndBriefly(t *testing.T) {
	c := start(t)
	user := "/Users/" + c.create("User", `"userName": "kim", "emails": [%s]`, testenv.Numbered(`{"value":"%d"}`, 2000))
	group := "/Groups/" + c.create("Group", `"displayName": "Engineering"`)
	patch := func(operations string) string {
		return `{"schemas": ["urn:ietf:params:scim:api:messages:2.0:PatchOp"], "Operations": [` + operations + `]}`
	}
	long := strings.Repeat("<", 500_000)
	for _, tc := range []struct {
		method, path, body, want string
		mib                      uint64
	}{
		{"POST", "/Users", document("User", `"userName": "a", "emails": [`+repeat("{}", 2_700_000)+`]`), "may have 1 MiB", 40},
		{"POST", "/Users", document("User", `"userName": "a", "emails": [`+repeat("{}", 300_000)+`]`), "may have 10000", 8},
		{"POST", "/Groups", document("Group", `"displayName": "a", "members": [`+repeat("{}", 300_000)+`]`), "JSON values", 8},
		{"POST", "/Groups", document("Group", `"displayName": "a", "x": `+strings.Repeat("[", 1_000_000)), "JSON values", 8},
		{"POST", "/Groups/.search", `{"attributes": [` + repeat(`"members"`, 5000) + `]}`, "4096 bytes", 8},
		{"PATCH", user, patch(`{"op": "` + long + `"}`), "not an operation", 16},
		{"PATCH", user, patch(repeat(`{"op": "add", "path": "emails"}`, 2000)), "500 operations", 64},
		{"PATCH", user, patch(repeat(`{"op": "remove", "path": "`+enterprise+`"}`, 2000)), "500 operations", 8},
		{"PATCH", group, patch(repeat(`{"op": "remove", "path": "members[value co \"`+long[:4000]+`\"]"}`, 1000)), "16 KiB of paths", 128},
		{"PATCH", user, patch(`{"op": "replace", "path": "emails.display", "value": "` + long + `"}`), "long lists", 64},
		{"PATCH", user, patch(repeat(`{"op": "add", "path": "emails", "value": [{"value": "a"}]}`, 400)), "long lists", 160},
	} {
		var reply *providertest.Reply
		spent := testenv.Allocated(func() { reply = c.send(tc.method, tc.path, tc.body) })
		t.Logf("%d KiB cost %d MiB: %.100s", len(tc.body)>>10, spent>>20, reply.Body)
		if reply.Status/100 != 4 || !strings.Contains(reply.Body, tc.want) || len(reply.Body) > 16<<10 || spent > tc.mib<<20 {
			t.Errorf("want %q within %d MiB, got status %d and %d bytes", tc.want, tc.mib, reply.Status, len(reply.Body))
		}
	}
	c.patch(user, `{"op": "replace", "path": "active", "value": false}`).Expect(http.StatusOK)
}

func TestAPatchWithAnOperationForEachMemberIsLinear(t *testing.T) {
	c := start(t)
	kim, lee, ann := c.create("User", `"userName": "kim"`), c.create("User", `"userName": "lee"`), c.create("User", `"userName": "ann"`)
	group := "/Groups/" + c.create("Group", `"displayName": "Engineering", "members": [{"value": %q}]`, ann)
	const add, remove = `{"op": "Add", "path": "members", "value": [{"value": "%v"}]}`, `{"op": "remove", "path": "members[value eq \"%v\"]"}`
	const n = 5000
	operations := strings.Join([]string{
		fmt.Sprintf(remove, kim), fmt.Sprintf(add, lee), testenv.Numbered(add, n),
		`{"op": "replace", "path": "displayName", "value": "Engineering"}`,
		testenv.Numbered(remove, n), fmt.Sprintf(add, kim), fmt.Sprintf(remove, lee), fmt.Sprintf(add, ann), fmt.Sprintf(remove, ann),
	}, ",")
	if spent := testenv.Allocated(func() { c.patch(group, "%s", operations).Expect(http.StatusNoContent) }); spent > 2*n*(8<<10) {
		t.Errorf("each operation cost %d bytes", spent/(2*n))
	}
	c.equal([]string{c.groups(kim), c.groups(lee), c.groups(ann)}, []string{"[writers]", "[]", "[]"})
}
