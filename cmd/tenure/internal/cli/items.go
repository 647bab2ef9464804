package cli

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
)

// item reads one value of a list. What looks like several is refused rather than
// split: "Sales, EMEA" must not put anyone in Sales.
func (c *invocation) item(typed, what, fix string) (string, error) {
	item, ok := config.OneItem(typed)
	if ok {
		return item, nil
	}
	groups, err := fetch[admin.Page[admin.Group]](c, http.MethodGet, "/groups?"+url.Values{"search": {item}}.Encode(), nil)
	if err != nil || slices.ContainsFunc(groups.Items, func(g admin.Group) bool { return g.Name == item }) {
		return item, err
	}
	return "", c.usage(`%s %q looks like several: %s. If it is one, put double quotes in the value, as in '"%s"'`, what, item, fix, plain(item))
}

// warn prints what the provider did as told, though it may not have been meant.
func (c *invocation) warn(warnings []string) {
	for _, warning := range warnings {
		c.cmd.PrintErrln("warning:", plain(warning))
	}
}
