// Package sets treats short slices as sets. Results keep the order of the input.
package sets

import "slices"

// Subset reports whether whole has every element of part.
func Subset[S ~[]E, E comparable](part, whole S) bool {
	return !slices.ContainsFunc(part, func(e E) bool { return !slices.Contains(whole, e) })
}

// Minus returns the elements of from that remove lacks.
func Minus[S ~[]E, E comparable](from, remove S) S {
	return slices.DeleteFunc(slices.Clone(from), func(e E) bool { return slices.Contains(remove, e) })
}

// Intersect returns the elements of a that b has too.
func Intersect[S ~[]E, E comparable](a, b S) S {
	return slices.DeleteFunc(slices.Clone(a), func(e E) bool { return !slices.Contains(b, e) })
}

// Union returns a, followed by the elements of b that it lacks.
func Union[S ~[]E, E comparable](a, b S) S { return slices.Concat(a, Minus(b, a)) }
