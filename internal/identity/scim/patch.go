package scim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/elimity-com/scim"
	scimerrors "github.com/elimity-com/scim/errors"
	"github.com/elimity-com/scim/schema"
	"github.com/scim2/filter-parser/v2"
)

func subName(path filter.Path) string {
	return cmp.Or(path.SubAttributeName(), path.AttributePath.SubAttributeName())
}

// apply carries out an operation (RFC 7644 §3.5.2) that was normalized and validated.
func (s scope) apply(resource object, op scim.PatchOperation, allowed *work) (err error) {
	attr, extension, _ := s.resolve(op.Path.AttributePath)
	if extension != "" {
		resource = child(resource, extension)
	}
	sub, _ := attr.SubAttributes().ContainsAttribute(subName(*op.Path))
	name := attr.Name()
	switch {
	case attr.MultiValued():
		if err := allowed.spend(list(resource[name]), op); err != nil {
			return err
		}
		before := primaries(list(resource[name]))
		resource[name], err = applyToList(attr, sub.Name(), list(resource[name]), op)
		demote(list(resource[name]), before)
	case op.Op == scim.PatchOperationRemove && sub.Name() == "":
		delete(resource, name)
	case attr.HasSubAttributes():
		resource[name] = changed(child(resource, name), sub.Name(), op)
	default:
		resource[name] = op.Value
	}
	return err
}

// changed returns a copy of a complex value with the operation applied to one
// part of it or, with no sub, merged into it.
func changed(value any, sub string, op scim.PatchOperation) object {
	old, _ := value.(object)
	next := object{}
	maps.Copy(next, old)
	switch {
	case sub == "":
		for _, parts := range list(op.Value) {
			given, _ := parts.(object)
			maps.Copy(next, given)
		}
	case op.Op == scim.PatchOperationRemove:
		delete(next, sub)
	default:
		next[sub] = op.Value
	}
	return next
}

func applyToList(attr schema.CoreAttribute, sub string, items []any, op scim.PatchOperation) ([]any, error) {
	where := op.Path.ValueExpression
	if where == nil && sub == "" {
		return applyToWholeList(items, op), nil
	}
	parts := scope{attributes: attr.SubAttributes()}
	chosen := func(item any) bool { return where == nil || parts.matches(where, item) }
	if op.Op == scim.PatchOperationRemove && sub == "" {
		return slices.DeleteFunc(items, chosen), nil
	}
	if !slices.ContainsFunc(items, chosen) && op.Op != scim.PatchOperationRemove {
		// Entra ID sets emails[type eq "work"].value whether or not there is one.
		seed := parts.seed(where)
		if sub == "" || !chosen(seed) {
			return nil, scimerrors.ScimErrorNoTarget
		}
		items = append(items, seed)
	}
	for i, item := range items {
		if chosen(item) {
			items[i] = changed(item, sub, op)
		}
	}
	return items, nil
}

func applyToWholeList(items []any, op scim.PatchOperation) []any {
	given := list(op.Value)
	if op.Op == scim.PatchOperationReplace || op.Op == scim.PatchOperationRemove && op.Value == nil {
		return given
	}
	// Entra ID removes members by listing their values. Adding what is there replaces it.
	key := func(item any) string {
		if op.Op == scim.PatchOperationRemove && text(item, "value") != "" {
			return text(item, "value")
		}
		return fmt.Sprint(item)
	}
	named := map[string]bool{}
	for _, item := range given {
		named[key(item)] = true
	}
	items = slices.DeleteFunc(items, func(item any) bool { return named[key(item)] })
	if op.Op == scim.PatchOperationRemove {
		return items
	}
	return append(items, given...)
}

// seed returns the value that an equality describes.
func (s scope) seed(where filter.Expression) object {
	seed := object{}
	for _, e := range equalities(where) {
		attr, _, _ := s.resolve(e.AttributePath)
		value := operand(e)
		if seed[attr.Name()] = value; attr.AttributeType() == "boolean" {
			seed[attr.Name()], _ = strconv.ParseBool(value)
		}
	}
	return seed
}

func isPrimary(item any) bool { return field(item, "primary") == true }

// primaries returns the text of each primary value.
func primaries(items []any) map[string]bool {
	texts := map[string]bool{}
	for _, item := range items {
		if isPrimary(item) {
			texts[fmt.Sprint(item)] = true
		}
	}
	return texts
}

// demote leaves only a new primary value primary (RFC 7644 §3.5.2).
func demote(items []any, before map[string]bool) {
	newest := slices.IndexFunc(items, func(item any) bool { return isPrimary(item) && !before[fmt.Sprint(item)] })
	for i, item := range items {
		if o, ok := item.(object); ok && newest >= 0 && i != newest && isPrimary(item) {
			o["primary"] = false
		}
	}
}
