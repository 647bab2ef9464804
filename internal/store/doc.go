// Package store is how the rest of the program sees Redis or the database file: versioned records
// and ordered indexes, grouped into spaces that change atomically.
//
// A request reads what it needs in one round trip, decides in Go, and commits
// on the condition that nothing it read has changed:
//
//	err := db.Update(ctx, store.UserSpace(id), func(tx *store.Tx) error {
//		var u User
//		if _, err := tx.Get(ctx, "user", &u); err != nil {
//			return err
//		}
//		u.Name = name
//		tx.Put("user", &u, store.Forever)
//		return nil
//	})
//
// Nodes keep revocation events, clients and keys in memory. A read can carry
// the log's [Head] along, which lets each cache catch up before the read
// returns: see [DB.Watch] and [DB.Fresh].
package store
