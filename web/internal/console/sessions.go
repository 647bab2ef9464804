package console

import (
	"cmp"
	"errors"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/picture"
	"github.com/tenure-oidc/tenure/sessionmgr"
	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// A person is whom a user's pages are about.
type person struct {
	admin.UserDetail
	// Service is set for a client that acts for itself, which has sessions but no account.
	Service bool
}

// Title is what to call them.
func (p person) Title() string { return cmp.Or(p.Name, p.Email, p.ID) }

func (s *console) person(c echo.Context) (p person, err error) {
	id := page.Param(c, "user")
	if tokens.IsServiceUser(id) {
		p.ID, p.Service = id, true
		return p, nil
	}
	p.UserDetail, err = s.User(c.Request().Context(), id)
	return p, err
}

func (s *console) sessions(c echo.Context) error {
	ctx := c.Request().Context()
	who, err := s.person(c)
	if err != nil {
		return err
	}
	tree, err := s.Sessions.UserSession(ctx, who.ID)
	if err != nil && !errors.Is(err, sessionmgr.ErrNotFound) { // A client has no session until it acts for itself.
		return err
	}
	drawn := picture.Draw(tree, who.Title(), c.QueryParams())
	if err := drawn.Preview(ctx, s.Service); err != nil {
		return err
	}
	return s.render(c, "sessions", who.Title(), struct {
		User    person
		Picture *picture.Picture
	}{who, drawn})
}

func (s *console) revoke(c echo.Context) error {
	user := page.Param(c, "user")
	target, err := picture.Confirmed(posted(c), user)
	if err != nil {
		return err
	}
	return s.done(c, s.Revoke(c.Request().Context(), target), path("users", user), "Revoked. No node accepts any of it again.")
}

type lookupPage struct {
	*admin.Lookup
	// InTree is the URL of the token in its user's picture.
	InTree string
}

func (s *console) showLookup(c echo.Context) error {
	return s.render(c, "tokens", "Token lookup", lookupPage{})
}

// lookup takes a post, which keeps the token out of logs and histories. Nor does its page repeat it.
func (s *console) lookup(c echo.Context) error {
	found, err := s.Lookup(c.Request().Context(), posted(c).Get("token"))
	if err != nil {
		return err
	}
	result := lookupPage{Lookup: &found}
	if t := found.Token; t != nil {
		result.InTree = s.kit.Pages.URL(path("users", t.User)) + picture.TokenLink(t.Path)
	}
	return s.render(c, "tokens", "Token lookup", result)
}
