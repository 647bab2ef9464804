package person

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

func TestRestoreLiftsNoBar(t *testing.T) {
	t.Parallel()
	w := startBehindCorp(t)
	for _, id := range []string{"disabled", "withdrawn", "deleted", "owner"} {
		w.create(id)
	}
	w.admin("POST /projects", object{"id": "docs", "roles": object{"editor": object{"users": []string{"owner"}}}})
	w.admin("POST /projects", object{"id": "lab"})
	credential := func() *providertest.Client {
		made := w.admin("POST /users/owner/credentials", object{"name": "script", "project": "docs", "roles": []string{"editor"}}).JSON()
		c := w.Client(fmt.Sprint(made["id"]))
		c.Secret = fmt.Sprint(made["secret"])
		return c
	}
	leaked, kept := credential(), credential()
	leaver := w.provision("lee", "lee")
	var keys struct{ Items []struct{ Kid string } }
	w.admin("GET /keys", nil).Decode(&keys)
	file := w.export()

	for _, call := range []string{
		"POST /users/disabled/disable", "DELETE /users/withdrawn/access/wiki", "DELETE /users/deleted",
		"POST /clients/private/disable", "POST /projects/lab/disable", "POST /domains/corp/disable",
		"DELETE /users/owner/credentials/" + leaked.ID, "DELETE /keys/" + keys.Items[0].Kid,
	} {
		w.admin(call, nil)
	}
	w.scim(http.MethodPut, "/"+leaver, scimUser("lee", "lee", false)).Expect(http.StatusOK)
	w.restore(file)
	w.restore(file) // No node has seen the first.
	for _, when := range []string{"after a restore", "after another"} {
		got := []bool{w.admits("wiki", "disabled"), w.admits("wiki", "withdrawn"), w.admits("private", "owner"), leaked.Credentials().Status == http.StatusOK}
		w.equal("what was barred works "+when, got, []bool{false, false, false, false})
		got = []bool{w.admits("wiki", "deleted"), w.admits("payroll", "withdrawn"), kept.Credentials().Status == http.StatusOK}
		w.equal("the rest works "+when, got, []bool{true, true, true})
		w.equal("the project and the leaver are disabled", []any{w.admin("GET /projects/lab", nil).JSON()["disabled"], w.user(leaver)["disabled"]}, []any{true, true})
		w.contains(w.admin("GET /domains", nil).JSON(), "disabled:true id:corp")
		w.Admin(http.MethodDelete, "/keys/"+keys.Items[0].Kid, nil).Expect(http.StatusNotFound)
		w.restore(file)
	}

	w.scim(http.MethodPut, "/"+leaver, scimUser("lee", "lee", true)).Expect(http.StatusOK)
	w.equal("SCIM's own deactivation stays", w.user(leaver)["disabled"] == true, false)
	w.admin("POST /users/disabled/enable", nil)
	w.restore(file)
	w.equal("a bar that was lifted lets the user in", w.admits("wiki", "disabled"), true)
}

func TestRestoreKeepsTheBarOfALargeRecordInAFile(t *testing.T) {
	t.Parallel()
	w := start(t, clients, providertest.WithDatabase(filetest.Path(t)))
	var editors []string
	for i := range 1000 {
		editors = append(editors, fmt.Sprintf("editors-of-the-handbook-in-department-%d", i))
	}
	w.admin("POST /projects", object{"id": "docs", "roles": object{"editor": object{"groups": editors}}})
	file := w.export()
	w.admin("POST /projects/docs/disable", nil)
	w.restore(file)
	w.equal("the project is disabled", w.admin("GET /projects/docs", nil).JSON()["disabled"], true)
}

func TestRestoreThatIsInterruptedLiftsNoBar(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	w.create("kim")
	file := w.export()
	w.admin("POST /users/kim/disable", nil)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	opts := backup.Options{Now: w.Clock.Now, Replace: true, Progress: func(int, int) { interrupt() }}
	if _, err := backup.Import(ctx, w.Store, bytes.NewReader(file), opts); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	w.restore(file)
	w.equal("kim gets in", w.admits("wiki", "kim"), false)
}

func TestRestoreFreesNoSub(t *testing.T) {
	t.Parallel()
	w := start(t, clients)
	file := w.export()
	w.create("jonas")
	w.create("kim")
	w.admin("POST /users/kim/disable", nil)
	before := w.sub("wiki", "jonas")
	w.restore(file)

	w.create("jonas")
	w.equal("a newcomer has the sub", w.sub("wiki", "jonas") == before, false)
	w.create("kim", "same_person", true)
	w.equal("the same person is disabled", w.user("kim")["disabled"], true)
	w.admin("POST /users/kim/enable", nil)
	w.equal("their sub", w.sub("wiki", "kim"), "kim")
}
