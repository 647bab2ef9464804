package console

import (
	"maps"
	"net/url"
	"slices"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

func (s *console) projects(c echo.Context) error {
	projects, err := s.Projects(c.Request().Context(), queryOf(c))
	if err != nil {
		return err
	}
	return s.render(c, "projects", "Projects", struct {
		list[admin.Project]
		Typed url.Values
	}{listOf(c, projects), posted(c)})
}

func (s *console) createProject(c echo.Context) error {
	spec := config.Project{ID: text(posted(c), "id"), Domain: text(posted(c), "domain")}
	_, err := s.Catalog.CreateProject(c.Request().Context(), spec)
	return s.done(c, err, path("projects", spec.ID), "Created "+spec.ID+".")
}

// A role has a form of its own, which is Open if it was just refused.
type role struct {
	Name string
	config.Members
	Fields []field
	Open   bool
}

func holderFields(holders *config.Members) []field {
	return []field{linesField("groups", "Groups", &holders.Groups), linesField("users", "Users", &holders.Users)}
}

func (s *console) project(c echo.Context) error {
	project, err := s.Project(c.Request().Context(), page.Param(c, "project"))
	if err != nil {
		return err
	}
	refused := text(posted(c), "role")
	var roles []role
	for _, name := range slices.Sorted(maps.Keys(project.Roles)) {
		r := role{Name: name, Members: project.Roles[name], Open: name == refused && !posted(c).Has("new")}
		if r.Fields = holderFields(&r.Members); r.Open {
			refill(c, r.Fields)
		}
		roles = append(roles, r)
	}
	added := append([]field{textField("role", "Name", new("")).required()}, holderFields(&config.Members{})...)
	if posted(c).Has("new") {
		refill(c, added)
	}
	return s.render(c, "project", project.ID, struct {
		Project admin.Project
		Roles   []role
		New     []field
	}{project, roles, added})
}

func (s *console) changeRole(c echo.Context) error {
	ctx, id, name := c.Request().Context(), page.Param(c, "project"), text(posted(c), "role")
	if posted(c).Has("delete") {
		return s.done(c, s.DeleteRole(ctx, id, name), path("projects", id), "Deleted the role "+name+", and ended the tokens that assert it.")
	}
	project, err := s.Project(ctx, id)
	if err != nil {
		return err
	}
	// Replacing the holders by accident would end their tokens.
	if _, exists := project.Roles[name]; exists && posted(c).Has("new") {
		return admin.Invalid("there is a role %q already: edit that one", name)
	}
	var holders config.Members
	if err := read(c, holderFields(&holders)); err != nil {
		return err
	}
	return s.done(c, s.SetRole(ctx, id, name, holders), path("projects", id), "Saved the role "+name+".")
}

func (s *console) changeProjectState(c echo.Context) error {
	ctx, id := c.Request().Context(), page.Param(c, "project")
	return s.changeState(c, id, path("projects", id), path("projects"),
		func(disabled bool) error { return s.Catalog.SetProjectDisabled(ctx, id, disabled) },
		func() error { return s.Catalog.DeleteProject(ctx, id) })
}
