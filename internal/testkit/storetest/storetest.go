// Package storetest is the suite that every backend must pass, and helpers for their own tests.
package storetest

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/backup"
	"github.com/tenure-oidc/tenure/internal/store/migrate"
)

// Store is all that the suite asks of a backend.
type Store interface {
	backup.Store
	migrate.Store
}

// Run runs each test of the suite on an empty store from open.
func Run(t *testing.T, open func(*testing.T) Store) {
	for name, test := range map[string]func(*testing.T, Store){
		"CommitNeedsTheVersionsItRead":            commitNeedsTheVersionsItRead,
		"RepeatedCommitSucceedsAndChangesNothing": repeatedCommitSucceedsAndChangesNothing,
		"AnyTextNamesItsOwnRecord":                anyTextNamesItsOwnRecord,
		"Lifetimes":                               lifetimes,
		"ThousandsOfRecordsAtOnce":                thousandsOfRecordsAtOnce,
		"ConcurrentUpdatesAreAllCounted":          concurrentUpdatesAreAllCounted,
		"OnlyTheCatalogAnnounces":                 onlyTheCatalogAnnounces,
		"RangesAgreeWithAModel":                   rangesAgreeWithAModel,
		"LogIsReadInOrderAndPurgedFromItsStart":   logIsReadInOrderAndPurgedFromItsStart,
		"SharedHeadIsNeverOlderThanTheCall":       sharedHeadIsNeverOlderThanTheCall,
		"VoidStartsTheLogAnewOnce":                voidStartsTheLogAnewOnce,
		"AnIndexStartsAfreshOnceItHasGone":        anIndexStartsAfreshOnceItHasGone,
		"DumpVisitsEverythingRecordsFirst":        dumpVisitsEverythingRecordsFirst,
		"EraseStopsServiceUntilReopen":            eraseStopsServiceUntilReopen,
		"CustodyChangesOnlyFromWhatItIs":          custodyChangesOnlyFromWhatItIs,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, open(t))
		})
	}
}
