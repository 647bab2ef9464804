package redis

import (
	"context"
	"fmt"
	"strings"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// sendDurably sends writes and waits until every replica has them, since any
// one may be the next master. Replicas are counted in the same pipeline, so
// without them there is no second round trip.
func (s *Store) sendDurably(ctx context.Context, server *goredis.Client, writes []goredis.Cmder) error {
	conn := server.Conn() // WAIT covers only its own connection's writes.
	defer conn.Close()
	about := goredis.NewStringCmd(ctx, "info", "replication")
	if err := exec(ctx, conn.Pipeline(), append(writes, about)...); err != nil {
		return err
	}
	if strings.Contains(about.Val(), "\nrole:slave") && s.settings.mode != modeCluster {
		return store.ErrDemoted // It is one that takes writes, or they have failed by themselves.
	}
	if s.settings.noWait {
		return nil
	}
	// Where INFO is forbidden, min_replicas stands in for the count; Warnings says so.
	want, err := s.servers.replicas(ctx, parseReplication(about.Val()))
	if err != nil {
		return because(store.ErrUnconfirmed, err)
	}
	if want = max(want, s.settings.minReplicas); want == 0 {
		return nil
	}
	deadline, _ := ctx.Deadline()
	patience := max(time.Until(deadline)*2/3, time.Millisecond)
	got, err := conn.Wait(ctx, want, patience).Result()
	if err != nil {
		return waitFailure(err)
	}
	if int(got) < want {
		return because(store.ErrUnconfirmed, fmt.Sprintf("%d of %d answered", got, want))
	}
	return nil
}

// waitFailure names an error from WAIT. Hosted servers refuse it in many ways,
// so any reply counts as a refusal unless it has a passing cause.
func waitFailure(err error) error {
	switch fault := store.FaultOf(diagnose(err)); {
	case !isReply(err):
		return err
	case strings.Contains(err.Error(), "replica instances"), goredis.HasErrorPrefix(err, "UNBLOCKED"):
		return because(store.ErrDemoted, err)
	case fault == store.ErrBusy || fault == store.ErrLoading:
		return because(fault, err)
	}
	return because(store.ErrNoWait, err)
}

// A replication is what a master says of itself.
type replication struct {
	history  string // its replication id, which a promoted replica gives up
	replicas int    // those online
}

func parseReplication(reply string) replication {
	_, rest, _ := strings.Cut(reply, "\nmaster_replid:")
	history, _, _ := strings.Cut(rest, "\r")
	return replication{history: history, replicas: strings.Count(reply, ",state=online,")}
}

// parseInfo splits the reply to INFO into its fields.
func parseInfo(reply string) map[string]string {
	fields := map[string]string{}
	for line := range strings.Lines(reply) {
		if name, value, ok := strings.Cut(strings.TrimSpace(line), ":"); ok {
			fields[name] = value
		}
	}
	return fields
}
