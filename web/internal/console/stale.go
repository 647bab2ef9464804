package console

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/web/internal/page"
)

// A page can stay open for hours while other admins, the API or SCIM make changes. So a form
// carries a stamp of what it showed, and is refused if that is no longer so. Only what takes
// access away, and can be undone, goes through regardless.

func errStale(what string) error {
	return admin.Refuse(http.StatusConflict, "nothing was done, because %s after you opened the page. Look again, and then decide", what)
}

// checkState is for the form that enables, disables and deletes.
func checkState(c echo.Context, stamp, what string) error {
	if posted(c).Get("do") != "disable" && page.Stale(c, stamp) {
		return errStale(what)
	}
	return nil
}

// stamped is for a form that edits stored values. It stamps each field, so that a refused form
// can come back with both the other change and what was typed elsewhere.
func stamped(fields ...field) []field {
	stamps := url.Values{}
	for _, f := range fields {
		if f.Name != "" {
			stamps.Set(f.Name, stampOf(f.Values))
		}
	}
	// Without &, the value reads the same to a script that takes it from the page's source.
	return append(fields, field{Kind: "hidden", Name: page.StampField, Values: []string{strings.ReplaceAll(stamps.Encode(), "&", ",")}})
}

// stampOf is the same for stored values and for those values as a browser posts them.
func stampOf(values []string) string {
	return page.Stamp(strings.Join(slices.Sorted(slices.Values(lines(strings.Join(values, "\n")))), "\n"))
}

func seenStamps(c echo.Context) url.Values {
	seen, _ := url.ParseQuery(strings.ReplaceAll(posted(c).Get(page.StampField), ",", "&")) // What cannot be read was not seen.
	return seen
}

// overtaken reports whether the field's value has changed since the form was opened, and
// the form would change it again. A form that is sent twice would not.
func (f field) overtaken(c echo.Context) bool {
	seen, now := seenStamps(c).Get(f.Name), stampOf(f.Values)
	return seen != "" && seen != now && stampOf(posted(c)[f.Name]) != now
}

func checkFresh(c echo.Context, fields []field) error {
	var labels []string
	for _, f := range fields {
		if f.overtaken(c) {
			labels = append(labels, "“"+f.Label+"”")
		}
	}
	if len(labels) == 0 {
		return nil
	}
	return admin.Refuse(http.StatusConflict, "nothing was saved, because someone changed %s after you opened the form. "+
		"The form now has that change beside yours. Check it, and save again", strings.Join(labels, " and "))
}

// overtakenNote stands by a field that shows another's change, and keeps what was entered in its place.
func (f field) overtakenNote(c echo.Context) string {
	const note = "This changed after you opened the form."
	entered := posted(c)[f.Name]
	if stampOf(entered) == seenStamps(c).Get(f.Name) {
		return note
	}
	if items := lines(strings.Join(entered, "\n")); len(items) > 0 {
		return note + " You had entered: " + strings.Join(items, ", ")
	}
	return note + " You had emptied it."
}
