package console

import (
	"github.com/labstack/echo/v4"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/identity/directory"
)

const pageSize = 25

// A list is one page of items, with relative links to others.
type list[T any] struct {
	Items       []T
	Search      string
	First, Next string
}

func listOf[T any](c echo.Context, p admin.Page[T]) list[T] {
	l, query := list[T]{Items: p.Items, Search: c.QueryParam("q")}, c.Request().URL.Query()
	if query.Has("cursor") {
		query.Del("cursor")
		l.First = "?" + query.Encode()
	}
	if p.Next != "" {
		query.Set("cursor", p.Next)
		l.Next = "?" + query.Encode()
	}
	return l
}

func queryOf(c echo.Context) directory.Query {
	return directory.Query{Search: text(c.QueryParams(), "q"), Cursor: c.QueryParam("cursor"), Limit: pageSize}
}
