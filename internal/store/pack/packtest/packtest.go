// Package packtest checks that a layout leaves no field out.
package packtest

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store/pack"
)

// Complete sets every exported field under a zero value, and fails unless all read back.
func Complete(t *testing.T, zero pack.Value) {
	t.Helper()
	new(filler).fill(reflect.ValueOf(zero).Elem(), 0)
	back := reflect.New(reflect.TypeOf(zero).Elem()).Interface().(pack.Value)
	data, err := pack.Append(nil, zero)
	if err == nil {
		err = pack.Read(string(data), back)
	}
	if err != nil || !reflect.DeepEqual(back, zero) {
		t.Errorf("%T came back as\n%+v, not\n%+v: %v", zero, back, zero, err)
	}
}

// A filler gives each field a value of its own.
type filler struct{ count int }

func (f *filler) fill(v reflect.Value, depth int) {
	const maxDepth = 8 // for types that hold themselves
	f.count++
	switch kind := v.Kind(); {
	case !v.CanSet() || depth > maxDepth && kind == reflect.Pointer:
	case v.Type() == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(int64(f.count)<<20, 0).UTC()))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			f.fill(v.Field(i), depth+1)
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			f.fill(v.Index(i), depth+1)
		}
	case kind == reflect.Pointer:
		v.Set(f.next(v.Type().Elem(), depth).Addr())
	case kind == reflect.Slice:
		v.Set(reflect.Append(v, f.next(v.Type().Elem(), depth)))
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		v.SetMapIndex(f.next(v.Type().Key(), depth), f.next(v.Type().Elem(), depth))
	case kind == reflect.String:
		v.SetString(fmt.Sprint(f.count))
	case kind == reflect.Bool:
		v.SetBool(true)
	default:
		v.Set(reflect.ValueOf(f.count).Convert(v.Type()))
	}
}

func (f *filler) next(t reflect.Type, depth int) reflect.Value {
	v := reflect.New(t).Elem()
	f.fill(v, depth+1)
	return v
}
