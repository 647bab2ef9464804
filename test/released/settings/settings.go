// Package settings lists the keys of the settings file. The tests compile it
// into each release as well, so that one function describes both sides.
package settings

import (
	"encoding"
	"reflect"
	"strings"

	"github.com/tenure-oidc/tenure/internal/config"
)

// List returns each key with what it takes, as in "clients[].allow.users[] takes a string".
func List() []string { return under("", reflect.TypeFor[config.Config]()) }

func under(path string, t reflect.Type) (keys []string) {
	switch kind := t.Kind(); {
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()) && kind != reflect.Pointer:
		return []string{path + " takes a string"}
	case kind == reflect.Pointer:
		return under(path, t.Elem())
	case kind == reflect.Slice:
		return under(path+"[]", t.Elem())
	case kind == reflect.Map:
		return under(path+".*", t.Elem())
	case kind == reflect.Struct:
		for field := range t.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); name != "-" && field.IsExported() {
				keys = append(keys, under(strings.Trim(path+"."+name, "."), field.Type)...)
			}
		}
		return keys
	case kind >= reflect.Int && kind <= reflect.Float64:
		return []string{path + " takes a number"}
	default:
		return []string{path + " takes a " + kind.String()}
	}
}
