package admin

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

// AuditFilters are the parameters that AuditQuery reads.
const AuditFilters = "user client audit_id action outcome reason reference since until"

// ErrReversedPeriod refuses a period that ends before it starts.
var ErrReversedPeriod = Invalid("since is later than until")

// AuditQuery reads the filters of the audit history, as the API and the console take them.
func (s *Service) AuditQuery(ctx context.Context, params url.Values) (q audit.Query, err error) {
	text := func(name string) string { return strings.TrimSpace(params.Get(name)) }
	q = audit.Query{
		User: text("user"), Client: text("client"), AuditID: text("audit_id"), Action: audit.Action(text("action")),
		Outcome: audit.Outcome(text("outcome")), Reason: text("reason"), Cursor: params.Get("cursor"),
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
		return q, ErrReversedPeriod
	}
	q.Reference, err = s.meantReference(ctx, text("reference"))
	return q, err
}

// meantReference puts a reference in lower case, unless it is found as it was typed: a proxy's ids may have capitals.
func (s *Service) meantReference(ctx context.Context, typed string) (string, error) {
	reference := audit.PastedReference(typed)
	lower := strings.ToLower(reference)
	if lower == reference || !audit.CanBeReference(reference) {
		return reference, nil
	}
	found, _, err := s.Audit.History(ctx, audit.Query{Reference: reference, Limit: 1})
	if len(found) > 0 {
		return reference, err
	}
	return lower, err
}

// NearFilters says which user or client may have been meant by a query that found nothing.
func (s *Service) NearFilters(ctx context.Context, q audit.Query) (warnings []string) {
	if q.Cursor != "" {
		return nil
	}
	strangers, _ := s.strangers(ctx, Names{User: q.User, Client: q.Client}) // The answer stands without a hint.
	for _, stranger := range strangers {
		if stranger.Near != "" {
			warnings = append(warnings, sentence("Nothing has the id %q%s", stranger.Name, stranger.Hint()))
		}
	}
	return warnings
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
