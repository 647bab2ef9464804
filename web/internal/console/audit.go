package console

import (
	"cmp"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

// An activity is an audit record with a headline.
type activity struct {
	audit.Record
	Headline string
}

func activities(records []audit.Record) []activity {
	out := make([]activity, len(records))
	for i, r := range records {
		out[i] = activity{r, headline(r.Action, cmp.Or(strings.ReplaceAll(r.Kind, "_", " "), "something"))}
	}
	return out
}

// ShowsTarget reports whether the target says more than the user and the client do.
func (a activity) ShowsTarget() bool {
	return a.Target != "" && a.Action != audit.Login && a.Target != a.User && a.Target != a.Client && !strings.Contains(a.Target, ";;")
}

func headline(what audit.Action, kind string) string {
	if what == audit.Revoke && kind == "revocation" {
		kind = "by selector"
	}
	return cmp.Or(map[audit.Action]string{
		audit.Login:          "Sign-in",
		audit.Logout:         "Sign-out",
		audit.Revoke:         "Revoked " + kind,
		audit.Replay:         "Token replayed",
		audit.SessionEnded:   "Session ended",
		audit.Consent:        "Consent given",
		audit.ConsentRemoved: "Consent withdrawn",
		audit.AccessLapsing:  "Access about to lapse",
		audit.AccessLapsed:   "Access lapsed",
		audit.AccessRequest:  "Access requested",
		audit.AccessGranted:  "Access granted",
		audit.AccessDenied:   "Request denied",
		audit.AccessRemoved:  "Access withdrawn",
		audit.Create:         "Created " + kind,
		audit.Update:         "Changed " + kind,
		audit.Delete:         "Deleted " + kind,
		audit.Enable:         "Enabled " + kind,
		audit.Disable:        "Disabled " + kind,
	}[what], string(what))
}

func (s *console) history(c echo.Context) error {
	params := c.QueryParams()
	query := audit.Query{
		User: text(params, "user"), Client: text(params, "client"), AuditID: text(params, "audit_id"),
		Action: audit.Action(params.Get("action")), Cursor: params.Get("cursor"), Limit: pageSize,
	}
	records, next, err := s.Audit.History(c.Request().Context(), query)
	if err != nil {
		return err
	}
	var actions []choice
	for _, a := range action.All() {
		actions = append(actions, choice{string(a), strings.TrimSpace(headline(a, ""))})
	}
	return s.render(c, "audit", "Audit history", struct {
		list[activity]
		Query   audit.Query
		Actions []choice
	}{listOf(c, admin.Page[activity]{Items: activities(records), Next: next}), query, actions})
}
