// Package person tests what must outlast a deletion or a restore: that a sub is
// one person's, that an admin's bar stays, and that what is spent stays spent.
package person
