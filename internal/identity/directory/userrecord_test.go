package directory_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/identity/directory"
	"github.com/tenure-oidc/tenure/internal/store/pack"
	"github.com/tenure-oidc/tenure/internal/store/pack/packtest"
)

// withID adds the one field that a user's record leaves to its space.
type withID struct{ directory.StoredUser }

func (w *withID) Pack(c *pack.Coder) {
	w.StoredUser.Pack(c)
	pack.Text(c, &w.ID)
}

func TestAUsersRecordHasEveryField(t *testing.T) { packtest.Complete(t, new(withID)) }
