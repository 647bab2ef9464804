package console

import (
	"cmp"
	"errors"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/admin/permit"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// This file stands between what an admin typed and what they meant.

// resolveUser puts the id in place of any other name of the user in the path or the
// query. It runs before the guard, so that guard and handler see the same user.
func (s *console) resolveUser(c echo.Context) error {
	if i := slices.Index(c.ParamNames(), "user"); i >= 0 {
		id, err := s.UserID(c.Request().Context(), page.Param(c, "user"))
		if err != nil {
			return err
		}
		values := slices.Clone(c.ParamValues())
		values[i] = url.PathEscape(id)
		c.SetParamValues(values...)
	}
	query := c.QueryParams()
	if !query.Has("user") || !actorOf(c).May(permit.Read) {
		return nil
	}
	id, err := s.UserID(c.Request().Context(), text(query, "user"))
	query.Set("user", id)
	return err
}

// checkItems refuses a line that looks like several, unless it is something that exists.
// Splitting it would be a guess: "Sales, EMEA" must not put anyone in Sales.
func (s *console) checkItems(c echo.Context, f field, fix string) error {
	for _, line := range lines(posted(c).Get(f.Name)) {
		if _, ok := config.OneItem(line); ok || f.Has(line) {
			continue
		}
		if f.picksFor(c) {
			if _, exact, err := s.matches(c.Request().Context(), f.From, line); err != nil {
				return err
			} else if exact {
				continue
			}
		}
		return admin.Invalid("%s: %q looks like several, so %s. If it is one, put it in double quotes", f.Label, line, fix)
	}
	return nil
}

// granted is done for a grant of access. It reports success only if nothing else keeps the user out.
func (s *console) granted(c echo.Context, err error, user, client, path, success string) error {
	if err != nil {
		return err
	}
	entry, err := s.AccessTo(c.Request().Context(), user, client)
	return s.done(c, err, path, cmp.Or(admin.Obstacle(entry), success))
}

// withWarnings returns a notice, followed by what may not have been meant.
func withWarnings(notice string, warnings []string) string {
	return strings.Join(append([]string{notice}, warnings...), " ")
}

// lapsesField posts how many lapses the admin has agreed to.
const lapsesField = "lapses"

const lapsesKey = "console.lapses"

func agreedLapses(c echo.Context) int {
	n, _ := strconv.Atoi(posted(c).Get(lapsesField))
	return max(n, 0)
}

// askAboutLapses turns a refusal for want of consent into the question that lapsesQuestion shows.
func askAboutLapses(c echo.Context, err error) error {
	refused, ok := errors.AsType[*admin.LapseError](err)
	if !ok {
		return err
	}
	c.Set(lapsesKey, refused.Lapses)
	status, cause := admin.Status(err)
	return admin.Refuse(status, "%s. Nothing is saved yet: to go ahead, tick the box below and save again", cause)
}

func lapsesQuestion(c echo.Context) []field {
	lapses, asked := c.Get(lapsesKey).(admin.Lapses)
	if !asked {
		return nil
	}
	yes := choice{strconv.Itoa(lapses.Total()), "Yes, end access for " + lapses.String()}
	return []field{{Kind: "choices", Name: lapsesField, Label: "Let these users lapse?", Choices: []choice{yes}}}
}
