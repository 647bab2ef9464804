package console

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/events/audit/action"
)

type historyPage struct {
	list[activity]
	Filters url.Values
	Actions []choice
	// Hint says why nothing may have been found.
	Hint string
}

func (s *console) history(c echo.Context) error {
	ctx := c.Request().Context()
	query, err := s.AuditQuery(ctx, c.QueryParams())
	if errors.Is(err, admin.ErrReversedPeriod) {
		return admin.Invalid("the first day is later than the last day")
	}
	if err != nil {
		return err
	}
	records, next, err := s.fillPage(ctx, query)
	if err != nil {
		return err
	}
	items, err := s.activities(ctx, records)
	if err != nil {
		return err
	}
	var hints []string
	if len(items) == 0 {
		hints = s.NearFilters(ctx, query)
		if query.Reference != "" {
			hints = append(hints, "No refusal that matches has this reference.", audit.WhyNotFound(query.Reference))
		}
	}
	return s.showHistory(c, admin.Page[activity]{Items: items, Next: next}, strings.Join(hints, " "))
}

// noHistory shows the filters again, after one was refused.
func (s *console) noHistory(c echo.Context) error {
	return s.showHistory(c, admin.Page[activity]{}, "")
}

func (s *console) showHistory(c echo.Context, found admin.Page[activity], hint string) error {
	p := historyPage{list: listOf(c, found), Filters: c.QueryParams(), Hint: hint}
	for _, a := range action.All() {
		p.Actions = append(p.Actions, choice{Value: string(a), Label: cmp.Or(actionLabels[a], string(a))})
	}
	return s.render(c, "audit", "Audit history", p)
}

// fillPage reads on where a narrow filter leaves a page short, far enough for the default size of the history.
func (s *console) fillPage(ctx context.Context, q audit.Query) (records []audit.Record, next string, err error) {
	const maxReads = 15
	for range maxReads {
		var more []audit.Record
		q.Limit = pageSize - len(records)
		more, q.Cursor, err = s.Audit.History(ctx, q)
		if records = append(records, more...); err != nil || q.Cursor == "" || len(records) == pageSize {
			break
		}
	}
	return records, q.Cursor, err
}
