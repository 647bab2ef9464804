package console

import (
	"cmp"
	"errors"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// A router adds routes, and has no way to add one without a permission.
type router struct {
	group   *echo.Group
	console *console
}

func (r router) GET(path string, need permit.Permission, h echo.HandlerFunc, more ...echo.MiddlewareFunc) {
	r.group.GET(path, h, append([]echo.MiddlewareFunc{r.console.needs(need)}, more...)...)
}

func (r router) POST(path string, need permit.Permission, h echo.HandlerFunc, more ...echo.MiddlewareFunc) {
	r.group.POST(path, h, append([]echo.MiddlewareFunc{r.console.needs(need)}, more...)...)
}

const actorKey = "console.actor"

func actorOf(c echo.Context) permit.Actor {
	actor, _ := c.Get(actorKey).(permit.Actor)
	return actor
}

// admit runs on each request, so a role that ends takes the console with it.
func (s *console) admit(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		actor, err := s.Guard.ActorOf(c.Request().Context(), page.VisitorOf(c).User)
		if err != nil {
			return err
		}
		c.Set(actorKey, actor)
		ctx, done := s.Guard.KeepAnAdmin(c.Request().Context())
		defer done()
		c.SetRequest(c.Request().WithContext(ctx))
		if actor.May(permit.Read) { // Nobody else may learn which names are taken.
			if err := s.resolveUser(c); err != nil {
				return err
			}
		}
		return s.needs(permit.Enter)(next)(c)
	}
}

func (s *console) needs(need permit.Permission) echo.MiddlewareFunc {
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			if err := s.allow(c, need); err != nil {
				return err
			}
			return next(c)
		}
	}
}

// allow is for a handler whose form can ask for more than its route needs.
func (s *console) allow(c echo.Context, need permit.Permission) error {
	asked := c.Request().Method + " " + strings.TrimPrefix(c.Path(), s.kit.Pages.URL(""))
	err := s.Guard.Check(c.Request().Context(), actorOf(c), need, targetOf(c), asked)
	if _, refused := errors.AsType[permit.RefusedError](err); !refused {
		return err
	}
	refusal := refusalOf(err)
	refusal.Audited = true
	return refusal
}

// targetOf takes the user and the client from the path, or else from the form. A handler
// that a lesser role can reach must act on these, and on no others.
func targetOf(c echo.Context) permit.Target {
	t := subjectOf(c)
	return permit.Target{User: cmp.Or(t.User, posted(c).Get("user")), Client: cmp.Or(t.Client, posted(c).Get("client"))}
}

// subjectOf returns whom and what the page is about.
func subjectOf(c echo.Context) permit.Target {
	return permit.Target{User: page.Param(c, "user"), Client: page.Param(c, "client")}
}
