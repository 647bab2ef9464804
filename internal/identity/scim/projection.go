package scim

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/scim2/filter-parser/v2"
)

// A projection is the choice of attributes to return (RFC 7644 §3.9). Each path
// is a list of keys into a resource.
type projection struct {
	paths [][]string
	only  bool // keep the paths, as opposed to dropping them
}

func (s scope) projection(r *http.Request) (p projection) {
	query := r.URL.Query()
	p.only = query.Get("attributes") != ""
	for name := range strings.SplitSeq(projected(query), ",") {
		if name = strings.TrimSpace(name); name == "" {
			continue
		}
		if extension, whole := s.extension(name); whole {
			p.paths = append(p.paths, []string{extension.ID})
			continue
		}
		path, err := filter.ParseAttrPath([]byte(name))
		if attr, extension, known := s.resolve(path); err == nil && known {
			sub, _ := attr.SubAttributes().ContainsAttribute(path.SubAttributeName())
			p.paths = append(p.paths, slices.DeleteFunc([]string{extension, attr.Name(), sub.Name()}, func(key string) bool { return key == "" }))
		}
	}
	slices.SortFunc(p.paths, slices.Compare) // Each path is held against each member of a group, so repeats go.
	p.paths = slices.CompactFunc(p.paths, slices.Equal)
	return p
}

// projected returns the attributes that a query names, between commas.
func projected(query url.Values) string {
	return strings.Join(slices.Concat(query["attributes"], query["excludedAttributes"]), ",")
}

// under returns the projection within a key, and whether a path ends there.
func (p projection) under(key string) (inner projection, named bool) {
	inner.only = p.only
	for _, path := range p.paths {
		if path[0] == key && len(path) == 1 {
			named = true
		} else if path[0] == key {
			inner.paths = append(inner.paths, path[1:])
		}
	}
	return inner, named
}

// shows reports whether anything under the key is returned.
func (p projection) shows(key string) bool {
	inner, named := p.under(key)
	return named == p.only || !named && len(inner.paths) > 0
}

func (p projection) apply(value any) {
	for _, item := range list(value) {
		o, _ := item.(object)
		for key := range o {
			if inner, named := p.under(key); !p.shows(key) {
				delete(o, key)
			} else if !named && len(inner.paths) > 0 {
				inner.apply(o[key])
			}
		}
	}
}
