package model

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
)

const usualSeeds = 6

var (
	firstSeed = flag.Uint64("seed", 1, "the seed of the first history")
	seeds     = flag.Uint64("seeds", usualSeeds, "how many histories to play")
	length    = flag.Int("steps", 100, "how many steps a history has")
)

func TestAccessEndsJustWhenItsReasonDoes(t *testing.T) {
	count := *seeds
	if testing.Short() {
		count = 1
	}
	var mu sync.Mutex
	tally := map[string]int{}
	t.Cleanup(func() {
		if !t.Failed() && len(tally) > 0 {
			checkReach(t, tally)
		}
	})
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			w, failed := play(t, seed, *length, plant{})
			if failed != "" {
				t.Fatalf("%s\n\n%s\n\nTo play it again: go test ./test/model -run AccessEnds -seed %d -seeds 1 -steps %d", w.story(), failed, seed, *length)
			}
			mu.Lock()
			defer mu.Unlock()
			for what, n := range w.tally {
				tally[what] += n
			}
			tally["histories"]++
		})
	}
}

// checkReach fails if the histories never saw some kind of thing both work and be refused.
func checkReach(t *testing.T, tally map[string]int) {
	for _, what := range slices.Sorted(maps.Keys(tally)) {
		t.Logf("%7d %s", tally[what], what)
	}
	if tally["histories"] < usualSeeds {
		return
	}
	want := []string{"deaths", "logouts"}
	for _, name := range append(slices.Collect(maps.Values(kindNames)), "console", "offline verifier") {
		if name != kindNames[visit] {
			want = append(want, name+" works: true", name+" works: false")
		}
	}
	for _, what := range want {
		if tally[what] == 0 {
			t.Errorf("no history got as far as %q", what)
		}
	}
}
