package scim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/elimity-com/scim"
	scimerrors "github.com/elimity-com/scim/errors"
	"github.com/scim2/filter-parser/v2"
)

// normalize rewrites a request into the one form that the library and the
// handlers expect, and returns its body.
func (t *tenant) normalize(r *http.Request, body []byte) ([]byte, error) {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	path, ok := strings.CutPrefix(r.URL.Path+"/", "/v2/")
	if !ok {
		return nil, problem(http.StatusNotFound, "", "the base URL is "+t.baseURL)
	}
	endpoint, _, _ := strings.Cut(path, "/")
	res := map[string]*resources{"Users": t.users, "Groups": t.groups}[endpoint]
	isSearch := strings.HasSuffix(r.URL.Path, "/.search") && r.Method == http.MethodPost
	err := checkBody(body, res == t.groups && !isSearch)
	switch {
	case err != nil:
	case isSearch:
		err = searchAsGet(r, body)
	case r.Method == http.MethodGet:
	case slices.Contains([]string{"Schemas", "ResourceTypes", "ServiceProviderConfig"}, endpoint):
		return nil, problem(http.StatusMethodNotAllowed, "", "this endpoint can only be read")
	case res != nil && r.Method == http.MethodPatch:
		body, err = res.normalizePatch(r, body)
	case res == t.users:
		body = res.normalizeUser(body)
	}
	if err != nil {
		return nil, err
	}
	q := r.URL.Query()
	if len(projected(q)) > maxFilter {
		return nil, badRequest(scimerrors.ScimTypeInvalidValue, fmt.Sprintf("attributes and excludedAttributes may have %d bytes", maxFilter))
	}
	if q.Has("attributes") && q.Has("excludedAttributes") {
		return nil, badRequest(scimerrors.ScimTypeInvalidValue, "give attributes or excludedAttributes, not both")
	}
	return body, checkFilter(q.Get("filter"))
}

// searchAsGet turns a search by POST (RFC 7644 §3.4.3) into the same query by GET.
func searchAsGet(r *http.Request, body []byte) error {
	var search struct {
		Filter                         string
		StartIndex, Count              json.Number
		Attributes, ExcludedAttributes []string
	}
	if json.Unmarshal(body, &search) != nil {
		return scimerrors.ScimErrorInvalidSyntax
	}
	query := url.Values{
		"filter": {search.Filter}, "startIndex": {search.StartIndex.String()}, "count": {search.Count.String()},
		"attributes": search.Attributes, "excludedAttributes": search.ExcludedAttributes,
	}
	r.Method, r.URL.Path, r.URL.RawQuery = http.MethodGet, strings.TrimSuffix(r.URL.Path, "/.search"), query.Encode()
	return nil
}

func (k kind) normalizeUser(body []byte) []byte {
	var user object
	if json.Unmarshal(body, &user) != nil {
		return body // The library refuses it.
	}
	for _, e := range k.extensions {
		if enterprise, ok := user[e.ID].(object); ok {
			enterprise["manager"] = manager(enterprise["manager"])
		}
	}
	body, _ = json.Marshal(user) // It came from JSON.
	return body
}

// manager evens out Entra ID's forms of a manager: an id, or a list of one.
func manager(value any) any {
	if values := list(value); len(values) == 1 {
		value = values[0]
	}
	if id, ok := value.(string); ok {
		return object{"value": id}
	}
	return value
}

type operation struct {
	Op    string `json:"op"`
	Path  string `json:"path"`
	Value any    `json:"value"`
}

// normalizePatch gives every operation a path to one attribute.
func (k kind) normalizePatch(r *http.Request, body []byte) (_ []byte, err error) {
	var patch struct {
		Schemas    []string `json:"schemas"`
		Operations []operation
	}
	if json.Unmarshal(body, &patch) != nil || len(patch.Operations) == 0 {
		return nil, badRequest(scimerrors.ScimTypeInvalidSyntax, "a PATCH is a JSON object with a list of Operations")
	}
	ops := patch.Operations
	for i, op := range ops {
		ops[i].Op = strings.ToLower(op.Op)
		if !slices.Contains([]string{scim.PatchOperationAdd, scim.PatchOperationReplace, scim.PatchOperationRemove}, ops[i].Op) {
			return nil, badRequest(scimerrors.ScimTypeInvalidSyntax, fmt.Sprintf("%q is not an operation: use add, replace or remove", op.Op))
		}
	}
	if k.name == kindGroup {
		if slices.ContainsFunc(ops, emptiesMembers) && lacksMembers(body) {
			return nil, badRequest(scimerrors.ScimTypeInvalidValue, "a replace of members has no value: to empty the group, give []")
		}
		ops = foldMembers(ops)
	}
	var plain []operation
	s := k.scope()
	for _, op := range ops {
		if plain, err = s.expand(plain, op); err != nil {
			return nil, err
		}
	}
	plain = slices.DeleteFunc(plain, func(op operation) bool { return op.Op == "" })
	if patch.Operations = plain; len(plain) == 0 {
		r.Method = http.MethodGet // The same reply as for a patch that changes nothing.
	}
	return json.Marshal(patch)
}

func emptiesMembers(op operation) bool {
	return op.Op == scim.PatchOperationReplace && strings.EqualFold(op.Path, "members") && op.Value == nil
}

// lacksMembers tells a value that was left out from a null, which does mean nobody.
func lacksMembers(body []byte) bool {
	type given struct {
		Op, Path string
		Value    json.RawMessage
	}
	var patch struct{ Operations []given }
	_ = json.Unmarshal(body, &patch) // It has been read once.
	return slices.ContainsFunc(patch.Operations, func(op given) bool {
		return op.Value == nil && emptiesMembers(operation{Op: strings.ToLower(op.Op), Path: op.Path})
	})
}

func (s scope) expand(ops []operation, op operation) ([]operation, error) {
	extension, whole := s.extension(op.Path)
	switch {
	case op.Path == "" && op.Op == scim.PatchOperationRemove:
		return nil, scimerrors.ScimErrorNoTarget
	case whole && (op.Op == scim.PatchOperationRemove || op.Value == nil):
		for _, attr := range extension.Attributes {
			ops = append(ops, operation{scim.PatchOperationRemove, extension.ID + ":" + attr.Name(), nil})
		}
		return ops, checkPatch(ops, "")
	case whole:
		return s.expandEach(ops, op, extension.ID+":")
	case op.Path == "":
		return s.expandEach(ops, op, "")
	case s.foreign(op.Path): // What is not kept here must not stop a deactivation in the same request.
		return ops, nil
	}
	if err := checkPatch(ops, op.Path); err != nil {
		return nil, err
	}
	path, err := filter.ParsePath([]byte(op.Path))
	attr, uri, known := s.resolve(path.AttributePath)
	switch {
	case err != nil || !known:
		return nil, badRequest(scimerrors.ScimTypeInvalidPath, fmt.Sprintf("%q is not an attribute", op.Path))
	case attr.Mutability() == "readOnly":
		return nil, badRequest(scimerrors.ScimTypeMutability, attr.Name()+" is read-only")
	case op.Value == nil && op.Op == scim.PatchOperationAdd && attr.MultiValued():
		op.Op = "" // It does nothing, but counts towards the limits.
	case op.Value == nil:
		op.Op = scim.PatchOperationRemove
	case attr.Name() == "manager" && subName(path) == "":
		op.Value = manager(op.Value)
	}
	if uri != "" && path.AttributePath.URI() == "" {
		op.Path = uri + ":" + op.Path
	}
	return append(ops, op), nil
}

func (s scope) expandEach(ops []operation, op operation, prefix string) (_ []operation, err error) {
	values, ok := op.Value.(object)
	if !ok {
		return nil, badRequest(scimerrors.ScimTypeInvalidValue, "without a path to an attribute, the value must be an object")
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if slices.Contains([]string{"", "id", "meta", "schemas"}, strings.ToLower(name)) { // Okta repeats the id.
			continue
		}
		if ops, err = s.expand(ops, operation{op.Op, prefix + name, values[name]}); err != nil {
			return nil, err
		}
	}
	return ops, nil
}

// foreign reports whether a path names a password, or something of an unknown extension.
func (s scope) foreign(path string) bool {
	path = strings.ToLower(path)
	own := strings.HasPrefix(path, strings.ToLower(s.id))
	for _, e := range s.extensions {
		own = own || strings.HasPrefix(path, strings.ToLower(e.ID))
	}
	return path == "password" || path == "groups" || strings.HasPrefix(path, "urn:") && !own
}
