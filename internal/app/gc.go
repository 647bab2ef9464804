package app

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// minHeadroom is the garbage that may gather between two collections.
const minHeadroom = 16 << 20

// gcPercent returns the GOGC that suits a live heap. A node's is a few megabytes,
// which the default would collect hundreds of times a second under load. A fixed
// higher value would also multiply password hashes and revocation events.
func gcPercent(live uint64) int {
	const (
		smallestHeap = 4 << 20 // The runtime treats a smaller heap as this one.
		lowest       = 50
	)
	return int(max(100*minHeadroom/max(live, smallestHeap), lowest)) //nolint:gosec // It is 400 at most.
}

// paceGC applies gcPercent after each collection until ctx ends, unless GOGC is set.
func paceGC(ctx context.Context) {
	if ctx.Err() != nil || os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))
	// The next collection finds this object unreachable.
	runtime.AddCleanup(new(*byte), paceGC, ctx)
}
