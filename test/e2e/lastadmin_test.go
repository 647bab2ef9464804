package e2e_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
)

const (
	noAdminLeft = "without an admin"
	keepAdmin   = "?keep_admin=true"
)

func TestLastAdminIsRemovedOnlyOnPurpose(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	// Neither of these could take over.
	s.call(201, "POST /users", `{"id": "no-password", "groups": ["ops"]}`)
	s.call(201, "POST /users", map[string]any{"id": "resting", "groups": []string{"ops"}, "password": providertest.Password})
	s.call(204, "POST /users/resting/disable")
	diana, rejoin := s.console("diana"), func() { s.call(204, "PUT /groups/ops/members/diana") }

	diana.Get("/admin/users/diana/account").Press("Disable now").ExpectText(noAdminLeft).Expect(409)
	diana.Get("/admin/users/diana/account").Press("Delete for good").ExpectText(noAdminLeft).Expect(409)
	diana.Get("/admin/users/diana/account").Press("Save", "groups", "").ExpectText(noAdminLeft).Expect(409)
	diana.Get("/admin/users/diana/offboard").Press("Offboard now").ExpectText(noAdminLeft).Expect(409)
	diana.Get("/admin/groups/ops").Press("Remove").ExpectText(noAdminLeft).Expect(409)
	s.expectSame("audited refusals", len(s.Audit(audit.RequestRefused)), 5)

	for _, way := range []struct {
		request string
		body    any
		status  int
		undo    func()
	}{
		{"DELETE /groups/ops/members/diana", nil, 204, rejoin},
		{"PATCH /users/diana", `{"groups": ["desk"]}`, 200, rejoin},
		{"PUT /users/diana", `{"id": "diana"}`, 200, rejoin},
		{"POST /users/diana/disable", nil, 204, func() { s.call(204, "POST /users/diana/enable") }},
		{"POST /users/diana/offboard", nil, 200, func() { s.call(204, "POST /users/diana/enable"); rejoin() }},
		{"POST /domains/default/disable", nil, 204, func() { s.call(204, "POST /domains/default/enable") }},
		{"DELETE /users/diana", nil, 204, func() {}},
	} {
		diana = s.console("diana")
		s.refused(409, noAdminLeft, way.request+keepAdmin, way.body)
		diana.Get("/admin/users/-/new").ExpectText("New user")
		s.call(way.status, way.request, way.body)
		if strings.Contains(diana.Get("/admin/users/-/new").Text(), "New user") {
			t.Errorf("after %s, diana is still an admin", way.request)
		}
		way.undo()
	}
	s.call(204, "POST /domains/guests/disable"+keepAdmin) // With no admin left, there is none to lose.
}

func TestLastAdminFromAnUpstream(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	kim := s.loginAtCorp("kim", "sre")
	s.call(204, "DELETE /users/diana"+keepAdmin)
	s.refused(409, noAdminLeft, "POST /domains/corp/disable"+keepAdmin)
	s.refused(409, noAdminLeft, "DELETE /users/"+kim+"/identities/corp"+keepAdmin)
	s.call(204, "POST /domains/default/disable"+keepAdmin)

	// The upstream has the last word, at a login and by SCIM.
	s.loginAtCorp("kim")
	s.expectSame("memberships", s.user("GET /users/"+kim).Memberships, "[]")
	s.loginAtCorp("kim", "sre")
	scim := func(method, path string, body any) *providertest.Reply {
		req := s.Request(method, "/scim/corp/v2/Users"+path, body)
		req.Header.Set("Authorization", "Bearer "+scimToken)
		return s.Do(req)
	}
	made := scim("POST", "", `{"schemas": ["urn:ietf:params:scim:schemas:core:2.0:User"], "userName": "kim", "externalId": "kim"}`).Expect(201)
	s.refused(409, noAdminLeft, "POST /users/"+kim+"/disable"+keepAdmin)
	scim("DELETE", "/"+made.JSON()["id"].(string), nil).Expect(204)
	s.call(404, "GET /users/"+kim)
}

func TestTwoAdminsCannotRemoveEachOtherAtOnce(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	nodes := map[string]*providertest.Provider{"diana": s.Provider, "nora": s.AddNode()}
	for range 20 {
		for user := range nodes {
			s.call(204, "PUT /groups/ops/members/"+user)
		}
		var removing sync.WaitGroup
		for user, node := range nodes {
			removing.Go(func() { node.Admin(http.MethodDelete, "/groups/ops/members/"+user+keepAdmin, nil) })
		}
		removing.Wait()
		if len(adminList[map[string]any](s.adminAPI, "/groups/ops/members")) == 0 {
			t.Fatal("both were removed")
		}
	}
}

func TestCLIRemovesTheLastAdminOnlyOnPurpose(t *testing.T) {
	t.Parallel()
	s := startStaffed(t)
	shell := cliFor(t, s.Provider)
	for _, step := range [][2]string{
		{"users disable diana", "users enable diana"},
		{"domains disable default", "domains enable default"},
		{"groups remove ops diana", "groups add ops diana"},
		{"users update diana --group desk", "groups add ops diana"},
		{"users delete diana", "groups add ops nora"},
	} {
		shell.expect(1, noAdminLeft, step[0]+" --keep-admin")
		shell.run(0, step[0])
		shell.run(0, step[1])
	}
	s.console("nora").Get("/admin").Expect(http.StatusOK)
}
