package scim

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/elimity-com/scim/schema"
	"github.com/scim2/filter-parser/v2"

	"github.com/tenure-oidc/tenure/internal/config"
)

// matches evaluates a filter (RFC 7644 §3.4.2.2). The library's evaluator
// misses sub-attributes of lists, as in emails.value, and all of an extension.
func (s scope) matches(e filter.Expression, resource any) bool {
	switch e := e.(type) {
	case *filter.LogicalExpression:
		if e.Operator == filter.AND {
			return s.matches(e.Left, resource) && s.matches(e.Right, resource)
		}
		return s.matches(e.Left, resource) || s.matches(e.Right, resource)
	case *filter.NotExpression:
		return !s.matches(e.Expression, resource)
	case *filter.ValuePath:
		attr, values := s.values(e.AttributePath, resource)
		return slices.ContainsFunc(values, func(v any) bool { return scope{attributes: attr.SubAttributes()}.matches(e.ValueFilter, v) })
	case *filter.AttributeExpression:
		attr, values := s.values(e.AttributePath, resource)
		sub := e.AttributePath.SubAttributeName()
		if sub == "" && attr.HasSubAttributes() && e.CompareValue != nil {
			sub = "value"
		}
		if sub != "" {
			attr, values = scope{attributes: attr.SubAttributes()}.values(filter.AttributePath{AttributeName: sub}, values...)
		}
		if e.CompareValue == nil { // pr, or a comparison with null
			return slices.ContainsFunc(values, func(v any) bool { return v != "" }) != (e.Operator == filter.EQ)
		}
		return e.Operator == filter.NE && len(values) == 0 || slices.ContainsFunc(values, func(v any) bool { return compare(attr, v, e) })
	}
	return false
}

func (s scope) values(path filter.AttributePath, holders ...any) (attr schema.CoreAttribute, values []any) {
	attr, extension, _ := s.resolve(path)
	for _, holder := range holders {
		if extension != "" {
			holder = field(holder, extension)
		}
		values = append(values, list(field(holder, attr.Name()))...)
	}
	return attr, values
}

// operand returns what a filter compares with. The parser leaves a string's escapes in.
func operand(e *filter.AttributeExpression) (value string) {
	if raw := fmt.Sprint(e.CompareValue); json.Unmarshal([]byte(`"`+raw+`"`), &value) != nil {
		return raw
	}
	return value
}

// compare works on text, so that true equals "True", as Entra ID has it.
func compare(attr schema.CoreAttribute, value any, e *filter.AttributeExpression) bool {
	have, want := fmt.Sprint(value), operand(e)
	if !attr.CaseExact() || attr.AttributeType() == "boolean" {
		have, want = config.Fold(have), config.Fold(want)
	}
	order := strings.Compare(have, want)
	if attr.AttributeType() == "dateTime" {
		a, _ := time.Parse(time.RFC3339, fmt.Sprint(value))
		b, err := time.Parse(time.RFC3339, operand(e))
		if order = a.Compare(b); err != nil {
			return false
		}
	}
	switch e.Operator {
	case filter.CO:
		return strings.Contains(have, want)
	case filter.SW:
		return strings.HasPrefix(have, want)
	case filter.EW:
		return strings.HasSuffix(have, want)
	case filter.NE:
		return order != 0
	case filter.GT:
		return order > 0
	case filter.GE:
		return order >= 0
	case filter.LT:
		return order < 0
	case filter.LE:
		return order <= 0
	default:
		return order == 0
	}
}

// equalities returns those that must all hold for a filter to match.
func equalities(e filter.Expression) []*filter.AttributeExpression {
	switch e := e.(type) {
	case *filter.LogicalExpression:
		if e.Operator == filter.AND {
			return append(equalities(e.Left), equalities(e.Right)...)
		}
	case *filter.AttributeExpression:
		if e.Operator == filter.EQ && e.CompareValue != nil {
			return []*filter.AttributeExpression{e}
		}
	}
	return nil
}
