package store

import (
	"context"
	"errors"
	"time"
)

// A FaultError is a known cause of ErrUnavailable, in words that an admin may see.
type FaultError struct {
	// Name is one word, for metrics.
	Name string
	text string
}

func (f *FaultError) Error() string { return f.text }

// The faults. Each says what is wrong and what to do about it.
var (
	ErrSilent = &FaultError{"silent", "the store did not answer, so a change may or may not have been made: try again"}
	ErrFull   = &FaultError{"full", "Redis is out of memory, so access can be taken away but not given: raise its maxmemory"}
	ErrDisk   = &FaultError{"disk", "Redis cannot write to its disk and refuses all changes, even revocations: " +
		"free or repair the disk"}
	ErrTooFewReplicas = &FaultError{"too_few_replicas", "Redis has fewer replicas than its min-replicas-to-write and refuses " +
		"all changes, even revocations: bring a replica back, or lower that setting"}
	ErrUnconfirmed = &FaultError{"unconfirmed", "a Redis replica did not confirm a change, which may or may not last: " +
		"check the replicas, and try again"}
	ErrNoWait = &FaultError{"no_wait", "Redis refuses the WAIT command, so no revocation or token can be confirmed on its replicas: " +
		"allow WAIT, or add wait=false to the Redis URL"}
	ErrDemoted = &FaultError{"demoted", "Redis has become a replica, which may lack the latest revocations: " +
		"point its address at the new master"}
	ErrLoading     = &FaultError{"loading", "Redis is loading its data after a restart: try again soon"}
	ErrBusy        = &FaultError{"busy", "Redis is busy with a script that does not end: stop it with SCRIPT KILL"}
	ErrClusterDown = &FaultError{"cluster_down", "the Redis cluster has no master for some of its slots: bring that master back"}
	ErrCrowded     = &FaultError{"crowded", "Redis takes no more connections: raise its maxclients"}
	ErrDenied      = &FaultError{"denied", "Redis refuses Tenure's password or one of its commands: check the Redis URL and the ACL"}
	ErrEvicting    = &FaultError{"evicting", "Redis is evicting keys, so sessions or accounts may be lost: " +
		"set maxmemory-policy noeviction, and raise maxmemory"}
	ErrImporting = &FaultError{"importing", "an import into the store is under way or was cut short: " +
		"let it finish, or import again with --replace"}
	ErrRolledBack = &FaultError{"rolled_back", "Redis has just lost recent changes, and every token is being ended: try again"}

	ErrNoRoom = &FaultError{"no_room", "the disk of the database file is full, so access can be taken away but not given: " +
		"free some space on it"}
	ErrUnwritable = &FaultError{"unwritable", "the database file cannot be written, so no change can be made, even a revocation: " +
		"repair its disk, and restart Tenure"}
	ErrDamaged = &FaultError{"damaged", "the database file is damaged: stop Tenure, move the file away, " +
		"and restore a backup with tenure import"}
	ErrMisplaced = &FaultError{"misplaced", "the database file was moved, deleted or replaced while in use, so no change can be made: " +
		"put it back, or save its data with tenure export before you stop Tenure"}

	ErrMigrating = &FaultError{"migrating", "a migration of the store is under way or was cut short: " +
		"let it finish, or run the same tenure migrate again"}
	ErrMoved = &FaultError{"moved", "tenure migrate has moved this store's data to another, and what is left here is out of date: " +
		"use the settings that name the new store"}
)

// Faults lists those that an examination can find. The others show only in a request.
func Faults() []*FaultError {
	return []*FaultError{
		ErrSilent, ErrFull, ErrDisk, ErrTooFewReplicas, ErrNoWait, ErrDemoted, ErrLoading,
		ErrBusy, ErrClusterDown, ErrCrowded, ErrDenied, ErrEvicting,
		ErrNoRoom, ErrUnwritable, ErrDamaged, ErrMisplaced,
	}
}

// FaultOf returns the cause of a failure of the store, or ErrSilent if none is known.
func FaultOf(err error) *FaultError {
	if fault, ok := errors.AsType[*FaultError](err); ok {
		return fault
	}
	return ErrSilent
}

// An Examiner is a backend that can tell how it is, before a request finds out.
type Examiner interface {
	Examine(ctx context.Context) Health
}

// Health is the outcome of an examination.
type Health struct {
	// Problems are what is wrong now. FaultOf names each.
	Problems []error
	// Loss is set, once, after the backend has lost changes.
	Loss *Loss
	// Run names this start of a server that keeps only snapshots. It is empty for any other.
	Run string
}

// A Loss is the disappearance of changes that were acknowledged.
type Loss struct {
	// Since is when the first of them was sent, by the system's clock. It is zero if another process sent them.
	Since time.Time
	// Voided is set if one of them was final, so that every token is now void.
	Voided bool
	// Unproven is set if the data is a copy of unknown age, which may have lost nothing.
	Unproven bool
}
