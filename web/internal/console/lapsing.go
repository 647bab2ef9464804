package console

import (
	"context"
	"errors"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// A namedEntry is an access record with the name of its user.
type namedEntry struct {
	accessexpiry.Entry
	UserName string
}

func (s *console) withNames(ctx context.Context, entries []accessexpiry.Entry) (named []namedEntry, err error) {
	for _, e := range entries {
		u, err := s.People.User(ctx, e.User)
		if errors.Is(err, store.ErrNotFound) {
			continue
		}
		if err != nil {
			return nil, err
		}
		named = append(named, namedEntry{e, page.NameOf(u)})
	}
	return named, nil
}

// soonest returns a page of who is about to lapse. Those who have come back leave gaps, so it reads on, within bounds.
func (s *console) soonest(ctx context.Context, cursor string, limit int) (admin.Page[namedEntry], error) {
	const maxReads = 40
	var found []accessexpiry.Entry
	for range maxReads {
		entries, next, err := s.Sessions.LapsingAccess(ctx, cursor, limit-len(found))
		if err != nil {
			return admin.Page[namedEntry]{}, err
		}
		if found, cursor = append(found, entries...), next; next == "" || len(found) == limit {
			break
		}
	}
	named, err := s.withNames(ctx, found)
	return admin.PageOf(named, cursor, err)
}

func (s *console) lapsing(c echo.Context) error {
	entries, err := s.soonest(c.Request().Context(), c.QueryParam("cursor"), pageSize)
	if err != nil {
		return err
	}
	return s.render(c, "lapsing", "About to lapse", listOf(c, entries))
}
