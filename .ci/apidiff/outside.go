package main

import (
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
)

// exported starts each name of the copy, since apidiff looks only at capitals.
const exported = "API:"

// outsideOf returns a module as another program sees it, copied into one package.
//
// apidiff compares the types of one package by their fields and methods, and all
// others by their import path alone. In one package, an internal type that is
// reached through an alias, a field or a result is free to move, and not free to
// lose anything. Functions and methods that no outsider can call are left out.
func outsideOf(m *module) *types.Package {
	// Each type that is handed out may make more functions callable.
	var handedOut map[*types.TypeName]*types.Named
	for {
		c := &copier{
			module: m, pkg: types.NewPackage(m.path, "api"), handedOut: handedOut,
			named: map[*types.TypeName]*types.Named{}, params: map[*types.TypeParam]*types.TypeParam{},
		}
		for _, name := range slices.Sorted(maps.Keys(m.names)) {
			c.declare(exported+name, m.names[name])
		}
		if len(c.named) == len(handedOut) {
			return c.pkg
		}
		handedOut = c.named
	}
}

type copier struct {
	*module
	pkg       *types.Package
	handedOut map[*types.TypeName]*types.Named
	named     map[*types.TypeName]*types.Named
	params    map[*types.TypeParam]*types.TypeParam
}

// hidden reports whether an outsider cannot supply a value of a type, because it
// names an internal struct that the API never hands out. An internal string,
// function or interface type hides nothing: a literal or a public type may fit it.
// A function is callable unless the tuple of its parameters is hidden.
func (c *copier) hidden(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if _, isStruct := t.Underlying().(*types.Struct); isStruct && c.owns(t.Obj()) && isInternal(t.Obj().Pkg().Path()) {
			return c.handedOut[t.Obj()] == nil
		}
		return slices.ContainsFunc(slices.Collect(t.TypeArgs().Types()), c.hidden)
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return c.hidden(v.Type()) })
	case *types.Signature:
		return c.hidden(t.Params()) || c.hidden(t.Results())
	case interface{ Elem() types.Type }:
		return c.hidden(t.Elem())
	}
	return false
}

func (c *copier) callable(f *types.Func) bool {
	return f.Exported() && !c.hidden(f.Signature().Params())
}

func (c *copier) declare(name string, obj types.Object) {
	scope := c.pkg.Scope()
	switch obj := obj.(type) {
	case *types.Const:
		scope.Insert(types.NewConst(token.NoPos, c.pkg, name, c.copy(obj.Type()), obj.Val()))
	case *types.Var:
		scope.Insert(types.NewVar(token.NoPos, c.pkg, name, c.copy(obj.Type())))
	case *types.TypeName:
		scope.Insert(types.NewTypeName(token.NoPos, c.pkg, name, c.copy(obj.Type())))
	case *types.Func:
		if c.callable(obj) {
			scope.Insert(types.NewFunc(token.NoPos, c.pkg, name, c.signature(obj.Signature(), nil)))
		}
	}
}

func (c *copier) copy(t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return types.NewPointer(c.copy(t.Elem()))
	case *types.Slice:
		return types.NewSlice(c.copy(t.Elem()))
	case *types.Array:
		return types.NewArray(c.copy(t.Elem()), t.Len())
	case *types.Map:
		return types.NewMap(c.copy(t.Key()), c.copy(t.Elem()))
	case *types.Chan:
		return types.NewChan(t.Dir(), c.copy(t.Elem()))
	case *types.Signature:
		return c.signature(t, nil)
	case *types.Struct:
		return c.structure(t)
	case *types.Interface:
		return c.methodSet(t)
	case *types.TypeParam:
		return c.typeParam(t)
	case *types.Named:
		if t.TypeArgs().Len() == 0 {
			return c.definition(t)
		}
		instance, _ := types.Instantiate(nil, c.definition(t.Origin()), each(t.TypeArgs().Types(), c.copy), false) // Only validating fails.
		return instance
	default:
		return t
	}
}

func (c *copier) definition(t *types.Named) *types.Named {
	if !c.owns(t.Obj()) {
		return t
	}
	if known := c.named[t.Obj()]; known != nil {
		return known
	}
	named := types.NewNamed(types.NewTypeName(token.NoPos, c.pkg, c.nameOf(t.Obj()), nil), nil, nil)
	c.named[t.Obj()] = named
	named.SetTypeParams(each(t.TypeParams().TypeParams(), c.typeParam))
	named.SetUnderlying(c.copy(t.Underlying()))
	for method := range t.Methods() {
		if !c.callable(method) {
			continue
		}
		var receiver types.Type = named
		if _, ok := method.Signature().Recv().Type().(*types.Pointer); ok {
			receiver = types.NewPointer(named)
		}
		signature := c.signature(method.Signature(), types.NewVar(token.NoPos, c.pkg, "", receiver))
		named.AddMethod(types.NewFunc(token.NoPos, c.pkg, method.Name(), signature))
	}
	return named
}

func (c *copier) signature(s *types.Signature, receiver *types.Var) *types.Signature {
	variable := func(v *types.Var) *types.Var { return types.NewVar(token.NoPos, c.pkg, "", c.copy(v.Type())) }
	return types.NewSignatureType(receiver,
		each(s.RecvTypeParams().TypeParams(), c.typeParam), each(s.TypeParams().TypeParams(), c.typeParam),
		types.NewTuple(each(s.Params().Variables(), variable)...), types.NewTuple(each(s.Results().Variables(), variable)...),
		s.Variadic())
}

func (c *copier) typeParam(t *types.TypeParam) *types.TypeParam {
	if c.params[t] == nil {
		c.params[t] = types.NewTypeParam(types.NewTypeName(token.NoPos, c.pkg, t.Obj().Name(), nil), nil)
		c.params[t].SetConstraint(c.copy(t.Constraint()))
	}
	return c.params[t]
}

// structure keeps of an unexported field only whether it allows ==.
func (c *copier) structure(s *types.Struct) *types.Struct {
	return types.NewStruct(each(s.Fields(), func(f *types.Var) *types.Var {
		var t types.Type = types.Typ[types.Int]
		if f.Exported() || f.Embedded() {
			t = c.copy(f.Type())
		} else if !types.Comparable(f.Type()) {
			t = types.NewSlice(t)
		}
		return types.NewField(token.NoPos, c.pkg, f.Name(), t, f.Embedded())
	}), nil)
}

// methodSet seals an interface that no outsider can implement, so that it may grow.
func (c *copier) methodSet(t *types.Interface) *types.Interface {
	if !t.IsMethodSet() {
		return t // a constraint
	}
	var methods []*types.Func
	for method := range t.Methods() {
		if c.callable(method) {
			methods = append(methods, types.NewFunc(token.NoPos, c.pkg, method.Name(), c.signature(method.Signature(), nil)))
		}
	}
	if len(methods) < t.NumMethods() {
		methods = append(methods, types.NewFunc(token.NoPos, c.pkg, "sealed", types.NewSignatureType(nil, nil, nil, nil, nil, false)))
	}
	return types.NewInterfaceType(methods, nil).Complete()
}

func each[T any](items iter.Seq[T], convert func(T) T) (converted []T) {
	for item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}
