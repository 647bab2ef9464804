package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

const (
	overviewSize = 8
	// digestSize is how much the overview shows of a list that has its own page.
	digestSize = 5
)

type overviewPage struct {
	Steps                    []step
	Requests, Failed, Events int
	MoreRequests             bool
	Waiting                  []namedEntry
	Lapsing                  admin.Page[namedEntry]
	Recent                   []activity
}

func (s *console) overview(c echo.Context) error {
	if search := text(c.QueryParams(), "q"); search != "" {
		return s.search(c, search)
	}
	ctx := c.Request().Context()
	requests, more, err := s.Sessions.AccessRequests(ctx, "", maxCounted)
	if err != nil {
		return err
	}
	_, failed, err := s.Deliveries.Backlog(ctx)
	if err != nil {
		return err
	}
	recent, _, err := s.Audit.History(ctx, audit.Query{Limit: overviewSize})
	if err != nil {
		return err
	}
	happened, err := s.activities(ctx, recent)
	if err != nil {
		return err
	}
	p := overviewPage{Requests: len(requests), MoreRequests: more != "", Failed: failed, Events: s.Feed.Len(), Recent: happened}
	if p.Waiting, err = s.withNames(ctx, requests[:min(len(requests), digestSize)]); err != nil {
		return err
	}
	if p.Lapsing, err = s.soonest(ctx, "", digestSize); err != nil {
		return err
	}
	if actorOf(c).May(permit.Administer) {
		if p.Steps, err = s.firstSteps(ctx, page.VisitorOf(c).User); err != nil {
			return err
		}
	}
	return s.render(c, "overview", "Overview", p)
}

func (s *console) search(c echo.Context, search string) error {
	ctx, query := c.Request().Context(), directory.Query{Search: search, Limit: overviewSize}
	users, err := s.Users(ctx, query)
	if err != nil {
		return err
	}
	clients, err := s.Clients(ctx, query)
	if err != nil {
		return err
	}
	return s.render(c, "search", "Search", struct {
		Search  string
		Users   admin.Page[admin.User]
		Clients admin.Page[admin.Client]
	}{search, users, clients})
}
