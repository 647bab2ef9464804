package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/events/audit"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

const overviewSize = 8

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
	return s.render(c, "overview", "Overview", struct {
		Requests, Failed, Events int
		MoreRequests             bool
		Recent                   []activity
	}{len(requests), failed, s.Feed.Len(), more != "", activities(recent)})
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
