package store

import "context"

// A store that is out of memory refuses ordinary changes. An urgent change gets
// through, because an admin must always be able to take access away. So a change
// is urgent if it ends access, or if ending access needs it: the sweep, the audit
// history, a node's start. Appends to the log are always urgent.
//
// Nothing limits how far urgent changes take the store past its limit, so what
// they add must be small, and bounded in number or in lifetime.

type urgentKey struct{}

// Urgent returns a context under which every update is urgent.
func Urgent(ctx context.Context) context.Context { return context.WithValue(ctx, urgentKey{}, true) }

func isUrgent(ctx context.Context) bool { return ctx.Value(urgentKey{}) != nil }

// Urgent makes the commit succeed even if the store is out of memory.
func (tx *Tx) Urgent() { tx.change.Urgent = true }
