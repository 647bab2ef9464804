package e2e_test

import (
	"encoding/csv"
	"fmt"
	"strings"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config/duration"
)

const adminAccessSettings = "clients: [{id: wiki, name: Team wiki, secret: ${SECRET}, access_expiry: {after: 90d, warn_before: 10d}}]"

func adminManagesAccess(a *adminAPI) {
	wiki := a.Client("wiki")
	status := func() accessexpiry.Status {
		return adminReply[admin.Access](a.call(200, "GET /users/bob/access")).AuthoritativeGroups[0].Status
	}
	request := func() {
		if err := a.App.Sessions.RequestAccess(a.t.Context(), "bob", "wiki", "back from leave"); err != nil {
			a.t.Fatal(err)
		}
	}
	a.expectSame("no records", strings.TrimSpace(a.call(200, "GET /users/bob/access").Body), `{"authoritativeGroups":[]}`)
	a.refused(400, "lastUsed", "PUT /users/bob/access/wiki", `{"lastUsed": "2999-01-01T00:00:00Z"}`)
	granted := adminReply[accessexpiry.Entry](a.call(200, "PUT /users/bob/access/wiki"))
	a.expectSame("record", []any{granted.UUID, granted.Name, granted.LastUsed.Unix()}, []any{"wiki", "Team wiki", a.Clock.Now().Unix()})

	a.Clock.Advance(91 * duration.Day)
	a.expectSame("unused access", status(), accessexpiry.Lapsed)
	a.refused(404, "no request", "POST /users/bob/access/wiki/approve")
	request()
	a.expectSame("reason", adminList[accessexpiry.Entry](a, "/access-requests")[0].Request.Reason, "back from leave")
	denied := adminReply[accessexpiry.Entry](a.call(200, "POST /users/bob/access/wiki/deny", `{"note": "ask Diana"}`))
	a.expectSame("denial", []any{denied.Status, denied.Request.Outcome, denied.Request.Answer}, "[lapsed denied ask Diana]")
	a.expectSame("pending", len(adminList[accessexpiry.Entry](a, "/access-requests")), 0)

	request()
	a.call(200, "POST /users/bob/access/wiki/approve")
	issued := wiki.Login(a.Browser(), "bob")

	a.call(204, "DELETE /users/bob/access/wiki")
	a.expectSame("withdrawn access", status(), accessexpiry.Withdrawn)
	a.call(200, "PUT /users/bob/access/wiki")
	a.expectSame("a grant revives a token", a.lookup(issued.Access).Active, false)

	a.refused(404, `no user "nobody"`, "GET /users/nobody/access")
	a.refused(404, `no client "nothing"`, "PUT /users/bob/access/nothing")
}

func adminSurveysAccess(a *adminAPI) {
	names := []string{"=HYPERLINK(1)", "+1", "-1", "@x", "＝1", `a;"b"`}
	for i, name := range names { // They end up unused for 100, 85, 70, 55, 40 and 25 days.
		id := fmt.Sprint("u", i)
		a.call(201, "POST /users", map[string]string{"id": id, "name": name})
		a.call(200, "PUT /users/"+id+"/access/wiki")
		a.Clock.Advance(15 * duration.Day)
	}
	a.Clock.Advance(10 * duration.Day)
	a.call(204, "DELETE /users/u2/access/wiki")
	users := func(entries []accessexpiry.Entry) (ids []string) {
		for _, e := range entries {
			ids = append(ids, e.User)
		}
		return ids
	}
	a.expectSame("all", users(adminList[accessexpiry.Entry](a, "/clients/wiki/access")), "[u0 u1 u2 u3 u4 u5]")
	a.expectSame("over 40d", users(adminList[accessexpiry.Entry](a, "/clients/wiki/access/preview?after=40d")), "[u1 u3]")
	a.expectSame("over 30d", users(adminList[accessexpiry.Entry](a, "/clients/wiki/access/preview?after=30d")), "[u1 u3 u4]")
	a.refused(400, "after", "GET /clients/wiki/access/preview")
	a.refused(400, "window", "GET /clients/wiki/access/preview?after=0s")

	sum := adminReply[admin.AccessSummary](a.call(200, "GET /clients/wiki/access/summary"))
	a.expectSame("statuses", []int{sum.Active, sum.Lapsing, sum.Lapsed, sum.Withdrawn}, "[3 1 1 1]")
	a.expectSame("idle", sum.Idle, "[{15d 0} {30d 1} {45d 1} {60d 1} {75d 0} {90d 1} {0s 1}]")
	a.expectSame("soonest", users(sum.Soonest), "[u1 u3 u4 u5]")

	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(a.call(200, "GET /clients/wiki/access/export").Body, "\ufeff"))).ReadAll()
	if err != nil || len(rows) != 1+len(names) {
		a.t.Fatal(rows, err)
	}
	for i, want := range []string{"name", "'=HYPERLINK(1)", "'+1", "'-1", "'@x", "'＝1", `a;"b"`} {
		a.expectSame("cell", rows[i][1], want)
	}
	for _, route := range []string{"", "/summary", "/preview?after=1d", "/export"} {
		a.refused(404, "no client", "GET /clients/nothing/access"+route)
	}
}
