package verifier

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"
)

const (
	// keysMaxAge is a backstop: the feed says when the keys have changed.
	keysMaxAge = time.Minute
	// refetchInterval bounds the fetches that tokens with unknown kids can cause.
	refetchInterval = 5 * time.Second
)

// A keySet is the provider's published keys.
type keySet struct {
	now    func() time.Time
	fetch  func(ctx context.Context, into any) error
	loaded atomic.Pointer[loadedKeys]

	mu         sync.Mutex // orders fetches, so that an older set never replaces a newer one
	refetched  time.Time
	refetchErr error
}

type loadedKeys struct {
	byID map[string]jose.JSONWebKey
	at   time.Time
}

func newKeySet(now func() time.Time, fetch func(context.Context, any) error) *keySet {
	s := &keySet{now: now, fetch: fetch}
	s.loaded.Store(new(loadedKeys))
	return s
}

func (s *keySet) old() bool { return s.now().Sub(s.loaded.Load().at) > keysMaxAge }

func (s *keySet) refresh(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.load(ctx)
}

func (s *keySet) load(ctx context.Context) error {
	var set jose.JSONWebKeySet
	if err := s.fetch(ctx, &set); err != nil {
		return err
	}
	byID := make(map[string]jose.JSONWebKey, len(set.Keys))
	for _, key := range set.Keys {
		if key.IsPublic() && key.Use != "enc" {
			byID[key.KeyID] = key
		}
	}
	s.loaded.Store(&loadedKeys{byID, s.now()})
	return nil
}

// find returns the key with that id. It fails if the key is unknown and the
// provider could not be asked.
func (s *keySet) find(ctx context.Context, id string) (key jose.JSONWebKey, found bool, err error) {
	if key, found = s.loaded.Load().byID[id]; found {
		return key, true, nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.now().Sub(s.refetched) >= refetchInterval {
		// Others share the outcome, so this caller's hanging up must not decide it.
		s.refetchErr = s.load(context.WithoutCancel(ctx))
		s.refetched = s.now()
	}
	if key, found = s.loaded.Load().byID[id]; found {
		return key, true, nil
	}
	return key, false, s.refetchErr
}
