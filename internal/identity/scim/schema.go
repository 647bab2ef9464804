package scim

import (
	"slices"
	"strings"

	"github.com/elimity-com/scim/schema"
	"github.com/scim2/filter-parser/v2"
)

// Entra ID writes booleans as "True" and "False".
func init() { schema.SetAllowStringValues(true) }

// An object is a resource or a complex value, under the schema's own spelling
// of each name. Its shape is the schema's to say, so it is not a struct.
type object = map[string]any

// A kind is a type of resource.
type kind struct {
	name       string
	nameField  string // required, and unique without regard to case
	schema     schema.Schema
	extensions []schema.Schema
}

const kindUser, kindGroup = "User", "Group"

// userKind has no password, as users log in upstream, and no groups, as each group lists its members.
func userKind() kind {
	s := schema.CoreUserSchema()
	s.Attributes = slices.DeleteFunc(s.Attributes, func(a schema.CoreAttribute) bool { return a.Name() == "password" || a.Name() == "groups" })
	return kind{kindUser, "userName", s, []schema.Schema{schema.ExtensionEnterpriseUser()}}
}

// groupKind has only users for members: groups do not nest.
func groupKind() kind {
	s := schema.CoreGroupSchema()
	s.Attributes = slices.DeleteFunc(s.Attributes, func(a schema.CoreAttribute) bool { return a.Name() == "members" })
	s.Attributes = append(s.Attributes, schema.ComplexCoreAttribute(schema.ComplexParams{
		Name: "members", MultiValued: true,
		SubAttributes: []schema.SimpleParams{
			schema.SimpleStringParams(schema.StringParams{Name: "value", CaseExact: true, Mutability: schema.AttributeMutabilityImmutable()}),
			schema.SimpleReferenceParams(schema.ReferenceParams{
				Name: "$ref", ReferenceTypes: []schema.AttributeReferenceType{kindUser}, Mutability: schema.AttributeMutabilityImmutable(),
			}),
		},
	}))
	return kind{kindGroup, "displayName", s, nil}
}

// A scope is what the names in a path or a filter can refer to.
type scope struct {
	id         string
	attributes schema.Attributes
	extensions []schema.Schema
}

func (k kind) scope() scope {
	return scope{k.schema.ID, slices.Concat(k.schema.Attributes, schema.CommonAttributes()), k.extensions}
}

// resolve returns the attribute at a path, and the extension that holds it, if any.
func (s scope) resolve(path filter.AttributePath) (attr schema.CoreAttribute, extension string, ok bool) {
	uri := path.URI()
	if uri == "" || strings.EqualFold(uri, s.id) {
		if attr, ok = s.attributes.ContainsAttribute(path.AttributeName); ok {
			return attr, "", true
		}
	}
	for _, e := range s.extensions {
		if attr, ok = e.Attributes.ContainsAttribute(path.AttributeName); ok && (uri == "" || strings.EqualFold(uri, e.ID)) {
			return attr, e.ID, true
		}
	}
	return attr, "", false
}

func (s scope) extension(uri string) (schema.Schema, bool) {
	i := slices.IndexFunc(s.extensions, func(e schema.Schema) bool { return strings.EqualFold(e.ID, uri) })
	if i < 0 {
		return schema.Schema{}, false
	}
	return s.extensions[i], true
}

// list returns the values of an attribute, whether it has none, one or many.
func list(value any) []any {
	if many, ok := value.([]any); ok || value == nil {
		return many
	}
	return []any{value}
}

// field returns a part of a complex value, or nil.
func field(value any, name string) any {
	o, _ := value.(object)
	return o[name]
}

func text(value any, name string) string {
	s, _ := field(value, name).(string)
	return s
}

// child returns the complex value under a name, adding it if need be.
func child(parent object, name string) object {
	o, ok := parent[name].(object)
	if !ok {
		o = object{}
		parent[name] = o
	}
	return o
}

// prune removes what is empty, which is the same as unassigned (RFC 7643 §2.5).
func prune(value any) any {
	switch v := value.(type) {
	case object:
		for name := range v {
			if v[name] = prune(v[name]); v[name] == nil {
				delete(v, name)
			}
		}
		if len(v) == 0 {
			return nil
		}
	case []any:
		if v = slices.DeleteFunc(v, func(item any) bool { return prune(item) == nil }); len(v) == 0 {
			return nil
		}
		return v
	}
	return value
}
