// Package sets treats slices as sets. Results keep the order of the input, and
// take time in proportion to its length.
package sets

import "slices"

// short is the length up to which searching a slice beats building a map.
const short = 16

// Of returns the elements as a map, for a caller that asks about many.
func Of[E comparable](list []E) map[E]bool {
	has := make(map[E]bool, len(list))
	for _, e := range list {
		has[e] = true
	}
	return has
}

// Subset reports whether whole has every element of part.
func Subset[S ~[]E, E comparable](part, whole S) bool {
	if min(len(part), len(whole)) > short {
		return len(Minus(part, whole)) == 0
	}
	return !slices.ContainsFunc(part, func(e E) bool { return !slices.Contains(whole, e) })
}

// Minus returns the elements of from that remove lacks.
func Minus[S ~[]E, E comparable](from, remove S) S { return filter(from, remove, false) }

// Intersect returns the elements of a that b has too.
func Intersect[S ~[]E, E comparable](a, b S) S { return filter(a, b, true) }

// Union returns a, followed by the elements of b that it lacks.
func Union[S ~[]E, E comparable](a, b S) S { return slices.Concat(a, Minus(b, a)) }

// Distinct removes repeats from the list, in place.
func Distinct[S ~[]E, E comparable](list S) S {
	seen := make(map[E]bool)
	return slices.DeleteFunc(list, func(e E) bool {
		repeated := seen[e]
		seen[e] = true
		return repeated
	})
}

// filter returns the elements of a that b has, or those that it lacks.
func filter[S ~[]E, E comparable](a, b S, shared bool) S {
	if min(len(a), len(b)) > short {
		has := Of(b)
		return slices.DeleteFunc(slices.Clone(a), func(e E) bool { return has[e] != shared })
	}
	return slices.DeleteFunc(slices.Clone(a), func(e E) bool { return slices.Contains(b, e) != shared })
}
