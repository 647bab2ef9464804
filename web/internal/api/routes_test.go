package api

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/tenure-oidc/tenure/internal/admin"
)

func TestDescriptionHasExactlyTheRoutes(t *testing.T) {
	doc, err := openapi3.NewLoader().LoadFromData(description)
	if err != nil {
		t.Fatal(err)
	}
	if err := doc.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	described := map[string]*openapi3.Operation{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			described[method+" "+path] = operation
		}
	}
	a := &api{svc: new(admin.Service)}
	for _, r := range a.table() {
		operation := described[r.pattern]
		if operation == nil {
			t.Errorf("%s is not described, or is routed twice", r.pattern)
			continue
		}
		delete(described, r.pattern)
		if operation.Responses.Status(r.status) == nil {
			t.Errorf("%s: the status %d is not described", r.pattern, r.status)
		}
		var query []string
		for _, parameter := range operation.Parameters {
			query = append(query, parameter.Value.Name)
		}
		if !slices.Equal(query, strings.Fields(r.query)) {
			t.Errorf("%s takes %q, but is described with %q", r.pattern, r.query, query)
		}
	}
	if len(described) > 0 {
		t.Errorf("described, but not routed: %q", slices.Sorted(maps.Keys(described)))
	}
}
