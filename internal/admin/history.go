package admin

import (
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

// AuditFilters are the parameters that AuditQuery reads.
const AuditFilters = "user client audit_id action outcome reason reference since until"

// AuditQuery reads the filters of the audit history, as the API and the console take them.
func AuditQuery(params url.Values) (q audit.Query, err error) {
	text := func(name string) string { return strings.TrimSpace(params.Get(name)) }
	q = audit.Query{
		User: text("user"), Client: text("client"), AuditID: text("audit_id"), Action: audit.Action(text("action")),
		Outcome: audit.Outcome(text("outcome")), Reason: text("reason"), Reference: text("reference"), Cursor: params.Get("cursor"),
	}
	if q.Since, _, err = period("since", text("since")); err != nil {
		return q, err
	}
	if _, q.Before, err = period("until", text("until")); err != nil {
		return q, err
	}
	switch {
	case q.Action != "" && !slices.Contains(action.All(), q.Action):
		return q, Invalid("the history has no action %q: use one of %v", q.Action, action.All())
	case q.Outcome != "" && q.Outcome != audit.Success && q.Outcome != audit.Failure:
		return q, Invalid("the outcome %q is neither %s nor %s", q.Outcome, audit.Success, audit.Failure)
	case !q.Before.IsZero() && !q.Since.Before(q.Before):
		return q, Invalid("since is later than until")
	}
	return q, nil
}

// period returns the start and the end of a day in UTC, or of the second that a time falls in.
func period(name, text string) (start, end time.Time, err error) {
	if text == "" {
		return start, end, nil
	}
	if start, err = time.Parse(time.DateOnly, text); err == nil {
		return start, start.AddDate(0, 0, 1), nil
	}
	if start, err = time.Parse(time.RFC3339, text); err == nil {
		return start, start.Truncate(time.Second).Add(time.Second), nil
	}
	return start, end, Invalid("%s is %q: write a day such as 2027-03-01, or a time such as 2027-03-01T09:00:00Z", name, text)
}
