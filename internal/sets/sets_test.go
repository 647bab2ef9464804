package sets_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/tenure-oidc/tenure/internal/sets"
)

// down returns the numbers from just below high down to low.
func down(high, low int) (list []int) {
	for n := high - 1; n >= low; n-- {
		list = append(list, n)
	}
	return list
}

func TestShortAndLongListsGiveTheSameAnswers(t *testing.T) {
	for _, n := range []int{1, 8, 9, 1000} {
		a, b := down(3*n, n), down(2*n, 0)
		for name, pair := range map[string][2][]int{
			"Minus":     {sets.Minus(a, b), down(3*n, 2*n)},
			"Intersect": {sets.Intersect(a, b), down(2*n, n)},
			"Union":     {sets.Union(a, b), down(3*n, 0)},
			"Distinct":  {sets.Distinct(slices.Concat(a, b)), down(3*n, 0)},
		} {
			if !slices.Equal(pair[0], pair[1]) {
				t.Errorf("%s is wrong for lists of %d", name, 2*n)
			}
		}
		if sets.Subset(a, b) || !sets.Subset(a, down(3*n, 0)) {
			t.Errorf("Subset is wrong for lists of %d", 2*n)
		}
	}
}

func BenchmarkMinus(b *testing.B) {
	for _, n := range []int{10, 2000, 20000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for list := down(n, 0); b.Loop(); {
				sets.Minus(list, list)
			}
		})
	}
}
