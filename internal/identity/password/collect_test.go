package password

import (
	"runtime"
	"testing"
)

func TestAHashForcesNoCollectionOfALargeHeap(t *testing.T) {
	forced := func() uint32 {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		if _, err := NewHasher().Hash(t.Context(), "a heron stood in the reeds"); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return after.NumForcedGC - before.NumForcedGC
	}
	if n := forced(); n != 1 {
		t.Errorf("a small heap was collected %d times", n)
	}
	large := make([]*int, 8<<20)
	if n := forced(); n != 0 {
		t.Errorf("a large heap was collected %d times", n)
	}
	runtime.KeepAlive(large)
}
