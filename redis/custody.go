package redis

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	goredis "github.com/redis/go-redis/v9"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Custody is for tenure migrate. It returns the store's stage, and the log's head at any stage.
func (s *Store) Custody(ctx context.Context) (store.Custody, store.Head, error) {
	a, err := s.do(ctx, call{key: s.keys.log, args: []any{"hmget", s.keys.log, "floor", "tail", "last", "catalog", "kept", "stage", "migration"}})
	if err != nil {
		return store.Custody{}, store.Head{}, err
	}
	fields := parseStrings(a.value)
	if len(fields) != 7 {
		return store.Custody{}, store.Head{}, errMalformed
	}
	floor, c := fields[0], store.Custody{Stage: store.Stage(fields[5]), Migration: fields[6]}
	if floor == "closed" {
		floor, c.Stage = fields[4], cmp.Or(c.Stage, store.Importing)
	}
	return c, s.parseHead([]any{floor, fields[1], fields[2], fields[3]}), nil
}

// Hand is for tenure migrate. It changes the custody, or fails with a conflict if
// it is not from. A change to the stage of arriving deletes everything.
func (s *Store) Hand(ctx context.Context, from, to store.Custody) error {
	c := s.durableOnLog(append(custodyScript.command(1, 4), s.keys.log, string(from.Stage), from.Migration, string(to.Stage), to.Migration))
	c.script = custodyScript
	switch a, err := s.do(ctx, c); {
	case err != nil:
		return err
	case a.value != int64(1):
		return store.ErrConflict
	case to.Stage == store.Arriving:
		return s.deleteItems(ctx)
	}
	return nil
}

// Receive is for tenure migrate. It gives an arriving store the head of another's
// log, and the entries that follow an id.
func (s *Store) Receive(ctx context.Context, head store.Head, after uint64, entries []store.Entry) error {
	digits := func(id uint64) string { return fmt.Sprintf("%0*d", idDigits, id) }
	args := []any{"hset", s.keys.log, "kept", digits(head.Floor), "tail", digits(head.Tail), "last", digits(head.Last), "catalog", uint64(head.Catalog)}
	for _, e := range entries {
		args, after = append(args, digits(after), digits(e.ID)+string(e.Data)), e.ID
	}
	c := s.durableOnLog(args)
	c.script = nil
	_, err := s.do(ctx, c)
	return err
}

// InUse is for tenure migrate. It takes a few seconds to report whether a node is
// running. A node of any release reads the log several times a second, even when
// idle, and Redis knows how long ago a key was last read. Where Redis will not
// tell, the error is errors.ErrUnsupported.
func (s *Store) InUse(ctx context.Context) (bool, error) {
	const quiet, watch = 3 * time.Second, 4 * time.Second // Redis counts whole seconds.
	master, err := s.servers.master(ctx, s.keys.log)
	if err != nil {
		return false, unavailable(err)
	}
	for began := time.Now(); ; {
		watched := time.Since(began)
		switch idle, err := master.ObjectIdleTime(ctx, s.keys.log).Result(); {
		case errors.Is(err, goredis.Nil), err == nil && idle >= quiet:
			return false, nil
		case isReply(err):
			return false, fmt.Errorf("%w: OBJECT IDLETIME: %w", errors.ErrUnsupported, err)
		case err != nil:
			return false, unavailable(err)
		case watched > watch:
			return true, nil
		}
		time.Sleep(100 * time.Millisecond)
	}
}
