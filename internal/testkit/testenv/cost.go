package testenv

import (
	"fmt"
	"runtime"
	"strings"
)

// Allocated returns how many bytes the whole process allocates while f runs.
// The test that calls it must therefore not be parallel.
func Allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Numbered formats each number below n, and joins the results with commas.
func Numbered(format string, n int) string {
	items := make([]string, n)
	for i := range items {
		items[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(items, ",")
}
