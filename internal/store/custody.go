package store

// A Stage says whether nodes may serve from a store. Only Serving lets them read the head.
type Stage string

// The stages. Their names are stored.
const (
	Serving   Stage = ""
	Importing Stage = "importing"
	Arriving  Stage = "arriving" // the target of a migration, until its last step
	Leaving   Stage = "leaving"  // the source, while the copy is checked
	Moved     Stage = "moved"    // the source, for good
)

// Refusal says why no node serves at this stage. It is nil for Serving.
func (s Stage) Refusal() error {
	switch s {
	case Serving:
		return nil
	case Importing:
		return ErrImporting
	case Moved:
		return ErrMoved
	}
	return ErrMigrating
}

// Custody is a store's stage, and the migration that put it there.
type Custody struct {
	Stage     Stage
	Migration string
}
