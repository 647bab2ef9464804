package redis

import (
	"errors"
	"fmt"
	"net"
	"strings"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

var errMalformed = unavailable(errors.New("a key holds data that Tenure did not write"))

// faults maps a part of an error reply to its cause. It is not always the
// start, because older servers put a script's position first.
var faults = []struct {
	text  string
	fault *store.FaultError
}{
	{"OOM command not allowed", store.ErrFull},
	{"MISCONF ", store.ErrDisk},
	{"NOREPLICAS ", store.ErrTooFewReplicas},
	{"READONLY ", store.ErrDemoted},
	{"MASTERDOWN ", store.ErrDemoted},
	{"LOADING ", store.ErrLoading},
	{"BUSY ", store.ErrBusy},
	{"CLUSTERDOWN ", store.ErrClusterDown},
	{"max number of clients", store.ErrCrowded},
	{"NOAUTH ", store.ErrDenied},
	{"WRONGPASS ", store.ErrDenied},
	{"NOPERM ", store.ErrDenied},
	{"The user executing the script", store.ErrDenied},
	{"ACL failure in script", store.ErrDenied},
	{"an import is under way", store.ErrImporting},
	{"the store is migrating", store.ErrMigrating},
	{"the store has moved", store.ErrMoved},
}

// unavailable wraps a failure, and names its cause if that is known.
func unavailable(err error) error { return fmt.Errorf("%w: %w", store.ErrUnavailable, diagnose(err)) }

func diagnose(err error) error {
	for _, f := range faults {
		if isReply(err) && strings.Contains(err.Error(), f.text) {
			return because(f.fault, err)
		}
	}
	return err
}

// because gives a fault its detail. The detail is only text, so that it cannot
// be taken for the outcome of the caller's own command.
func because(fault *store.FaultError, detail any) error { return fmt.Errorf("%w (%v)", fault, detail) }

// isFault reports whether the cause of err has been named already.
func isFault(err error) bool {
	_, ok := errors.AsType[*store.FaultError](err)
	return ok
}

// isReply reports whether err is the server's answer, rather than the lack of one.
func isReply(err error) bool {
	_, ok := errors.AsType[goredis.Error](err)
	return ok
}

// isRedirect reports whether the key's slot has moved or is moving. ASK is
// waited out, not followed: while a space is split between two servers, a
// script on the new one would take keys that have not arrived for deleted.
// A script that meets a split slot gets one of two texts, by the server's age.
func isRedirect(err error) bool {
	_, moved := goredis.IsMovedError(err)
	_, ask := goredis.IsAskError(err)
	return moved || ask || goredis.IsTryAgainError(err) ||
		strings.Contains(err.Error(), "non local key") || strings.Contains(err.Error(), "rehashing of the slot")
}

// isUnreachable reports whether no connection could be made.
func isUnreachable(err error) bool {
	op, ok := errors.AsType[*net.OpError](err)
	return ok && op.Op == "dial"
}

// isRefusal reports whether the command did not run, for a reason that passes.
func isRefusal(err error) bool {
	return isUnreachable(err) || goredis.IsLoadingError(err) || goredis.IsReadOnlyError(err) ||
		goredis.IsClusterDownError(err) || goredis.IsMasterDownError(err)
}
