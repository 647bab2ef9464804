package filedb

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
)

// Examine says what keeps the file from taking writes and, once, what the witness showed.
func (s *Store) Examine(ctx context.Context) (h store.Health) {
	found, problem := s.diagnose(ctx)
	if problem != nil {
		h.Problems = []error{fmt.Errorf("%s: %w", s.path, problem)}
	}
	if !found.RolledBack && !found.Copied {
		return h
	}
	told := s.write(ctx, func(t *txn) error {
		t.state.RolledBack, t.state.Copied = false, false
		return nil
	})
	if told == nil {
		h.Loss = &store.Loss{Voided: found.RolledBack, Unproven: !found.RolledBack}
	}
	return h
}

func (s *Store) diagnose(ctx context.Context) (found state, problem error) {
	problem = s.view(ctx, func(t *txn) error {
		if found = t.state; t.full() {
			return store.ErrNoRoom
		}
		return nil
	})
	return found, cmp.Or(s.misplaced.get(), problem, s.unwritable.get())
}

// Warnings names what ails the file, and what was amiss when it was opened.
func (s *Store) Warnings(ctx context.Context) []string {
	warnings := slices.Clone(s.warnings)
	found, problem := s.diagnose(ctx)
	if problem = cmp.Or(found.Stage.Refusal(), problem); problem != nil {
		warnings = append(warnings, fmt.Sprintf("%s: %v", s.path, problem))
	}
	if found.RolledBack {
		warnings = append(warnings, s.path+" is older than the file that was last used here, so every sign-in and token has been ended")
	} else if found.Copied {
		warnings = append(warnings, s.path+" is a copy of unknown age: tokens that were revoked after it was made work again")
	}
	return warnings
}

// checkPlace stops writes to a file that was deleted or replaced, since the next
// start would not find them. Reads go on, so that it can still be exported.
func (s *Store) checkPlace() {
	var problem error
	if info, err := os.Stat(s.path); os.IsNotExist(err) || err == nil && !os.SameFile(info, s.file) {
		problem = unavailable(store.ErrMisplaced)
	}
	s.misplaced.set(problem)
}
