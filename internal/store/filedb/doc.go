// Package filedb keeps Tenure's data in one file, for one node. The engine is bbolt.
//
// Reads run side by side on the mapped file. Writes queue for one goroutine, which
// commits all that are waiting in one transaction and answers when that is on disk.
//
// bbolt keeps the file whole through a crash, and this package adds the rest:
//
//   - A checksum on each value and a sum of them all, so that damage is refused
//     rather than read as "no such record" (format.go, verify.go).
//   - Lifetimes, and a walk that deletes what has expired (tidy.go).
//   - Room that is held back for revocations on a full disk (reserve.go).
//   - A witness beside the file, which shows when an older copy has taken its place (witness.go).
//   - A socket through which commands read while a node holds the file (remote.go).
package filedb
