package testenv

import (
	"flag"
	"fmt"
	"runtime/debug"
	"testing"
)

// Sample is the TestMain of a large suite. Under -short it runs only the tests
// whose names go on from "Test" with a match of the pattern, unless -run is given.
func Sample(m *testing.M, pattern string) {
	flag.Parse()
	if run := flag.Lookup("test.run").Value; testing.Short() && run.String() == "" {
		fmt.Println("-short runs a sample of this suite:", pattern)
		_ = run.Set("^Test(" + pattern + ")") // Any text will do.
	}
	debug.SetGCPercent(400) // Each password hash leaves 19 MB of garbage.
	m.Run()
}
