// Command apidiff reports how the Go API of a module breaks programs that were
// written against an older copy of it. It fails if there is such a break.
//
//	apidiff OLD-DIR NEW-DIR
//
// It is a module of its own, so that its dependencies are not Tenure's.
package main

import (
	"errors"
	"fmt"
	"go/types"
	"maps"
	"os"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(dirs []string) error {
	if len(dirs) != 2 {
		return errors.New("usage: apidiff OLD-DIR NEW-DIR")
	}
	before, err := load(dirs[0])
	if err != nil {
		return err
	}
	after, err := load(dirs[1])
	if err != nil {
		return err
	}
	if found := breaks(before, after); len(found) > 0 {
		return errors.New(strings.Join(found, "\n"))
	}
	return nil
}

// A module is what other programs can import.
type module struct {
	path string
	// names are the exported names outside internal/, such as "tokens/verifier.New".
	names map[string]types.Object
}

func load(dir string) (*module, error) {
	listed, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedModule | packages.NeedFiles}, "./...")
	if err != nil {
		return nil, err
	}
	var public []string
	for _, pkg := range listed {
		if pkg.Name != "main" && len(pkg.GoFiles) > 0 && !isInternal(pkg.PkgPath) {
			public = append(public, pkg.PkgPath)
		}
	}
	if len(public) == 0 {
		return nil, fmt.Errorf("%s has no package to import", dir)
	}
	loaded, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes}, public...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 {
		return nil, fmt.Errorf("%s does not compile", dir)
	}
	m := &module{path: listed[0].Module.Path, names: map[string]types.Object{}}
	for _, pkg := range loaded {
		m.add(pkg.Types)
	}
	return m, nil
}

func (m *module) add(pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			m.names[m.nameOf(obj)] = obj
		}
	}
}

func (m *module) nameOf(obj types.Object) string {
	return strings.TrimPrefix(obj.Pkg().Path(), m.path+"/") + "." + obj.Name()
}

func (m *module) owns(obj types.Object) bool {
	return obj.Pkg() != nil && strings.HasPrefix(obj.Pkg().Path()+"/", m.path+"/")
}

func isInternal(path string) bool { return strings.Contains(path+"/", "/internal/") }

func breaks(before, after *module) (found []string) {
	for _, change := range apidiff.Changes(outsideOf(before), outsideOf(after)).Changes {
		if !change.Compatible {
			found = append(found, strings.ReplaceAll(change.Message, exported, ""))
		}
	}
	// An interface's hidden methods may change, if its implementations follow.
	for _, iface := range slices.Sorted(maps.Keys(before.names)) {
		for _, name := range slices.Sorted(maps.Keys(before.names)) {
			if before.implements(name, iface) && after.names[name] != nil && after.names[iface] != nil && !after.implements(name, iface) {
				found = append(found, name+": no longer implements "+iface)
			}
		}
	}
	return found
}

// implements reports whether a type, or a pointer to it, satisfies an interface.
func (m *module) implements(name, iface string) bool {
	t, isType := m.names[name].(*types.TypeName)
	i, alsoType := m.names[iface].(*types.TypeName)
	if !isType || !alsoType {
		return false
	}
	methods, ok := i.Type().Underlying().(*types.Interface)
	return ok && (types.Implements(t.Type(), methods) || types.Implements(types.NewPointer(t.Type()), methods))
}
