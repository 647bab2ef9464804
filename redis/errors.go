package redis

import (
	"errors"
	"fmt"
	"net"
	"strings"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

var (
	errNotReplicated = errors.New("the change is not confirmed on every replica")
	errMalformed     = unavailable(errors.New("a key holds data that Tenure did not write"))
)

func unavailable(err error) error { return fmt.Errorf("%w: %w", store.ErrUnavailable, err) }

// isReply reports whether err is the server's answer, rather than the lack of one.
func isReply(err error) bool {
	_, ok := errors.AsType[goredis.Error](err)
	return ok
}

// isRedirect reports whether the key's slot has moved or is moving. ASK is
// waited out, not followed: while a space is split between two servers, a
// script on the new one would take keys that have not arrived for deleted.
func isRedirect(err error) bool {
	_, moved := goredis.IsMovedError(err)
	_, ask := goredis.IsAskError(err)
	return moved || ask || goredis.IsTryAgainError(err) || strings.Contains(err.Error(), "non local key")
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
