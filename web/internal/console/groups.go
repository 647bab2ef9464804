package console

import (
	"cmp"
	"net/url"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

func (s *console) groups(c echo.Context) error {
	groups, err := s.Groups(c.Request().Context(), queryOf(c))
	if err != nil {
		return err
	}
	return s.render(c, "groups", "Groups", struct {
		list[admin.Group]
		Typed url.Values
	}{listOf(c, groups), posted(c)})
}

func (s *console) group(c echo.Context) error {
	name := page.Param(c, "group")
	members, err := s.GroupMembers(c.Request().Context(), name, queryOf(c))
	if err != nil {
		return err
	}
	return s.render(c, "group", name, struct {
		list[admin.User]
		Typed url.Values
	}{listOf(c, members), posted(c)})
}

// changeMember also makes groups, since a group exists by having members.
func (s *console) changeMember(c echo.Context) error {
	ctx, group := c.Request().Context(), cmp.Or(page.Param(c, "group"), text(posted(c), "group"))
	if user := posted(c).Get("remove"); user != "" {
		return s.done(c, s.People.RemoveMember(ctx, group, user), path("groups", group), "Removed "+user+".")
	}
	user := text(posted(c), "user")
	return s.done(c, s.People.AddMember(ctx, group, user), path("groups", group), "Added "+user+".")
}
