package cli

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func pageFlags(flags *pflag.FlagSet) {
	flags.Uint("limit", 100, "print at most `N`, or all with 0")
	flags.String("cursor", "", "go on from the `cursor` at which a list stopped")
}

// query returns the flags that are set among those named, as parameters of the same names.
func (c *invocation) query(flags ...string) url.Values {
	query := url.Values{}
	for _, name := range flags {
		if c.cmd.Flags().Changed(name) {
			query.Set(strings.ReplaceAll(name, "-", "_"), c.flag(name))
		}
	}
	return query
}

// search returns the query for a list whose first argument is optional text to search for.
func (c *invocation) search() url.Values { return url.Values{"search": {c.arg(0)}} }

// list prints a paged list, up to the command's limit.
func (t table[T]) list(c *invocation, route string, query url.Values) error {
	const pageSize = 500
	limit, _ := strconv.Atoi(c.flag("limit")) // Without the flag, there is no limit.
	all := admin.Page[T]{Items: []T{}, Next: c.flag("cursor")}
	if query == nil {
		query = url.Values{}
	}
	for {
		size := pageSize
		if limit > 0 {
			size = min(size, limit-len(all.Items))
		}
		query.Set("limit", strconv.Itoa(size))
		query.Set("cursor", all.Next)
		page, err := fetch[admin.Page[T]](c, http.MethodGet, route+"?"+query.Encode(), nil)
		if err != nil {
			return err
		}
		all.Items, all.Next = append(all.Items, page.Items...), page.Next
		if all.Next == "" || limit > 0 && len(all.Items) >= limit {
			break
		}
	}
	if c.on("json") {
		return c.printJSON(all)
	}
	t.print(c, all.Items)
	if all.Next != "" {
		c.cmd.PrintErrf("There may be more: add --limit 0 for all, or --cursor=%s for the next.\n", plain(all.Next))
	}
	return nil
}

// whole prints a list that always fits one page.
func (t table[T]) whole(c *invocation, method, route string) error {
	return show(c, method, route, nil, func(c *invocation, page admin.Page[T]) { t.print(c, page.Items) })
}
