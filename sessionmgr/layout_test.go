package sessionmgr

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/pack"
	"github.com/tenure-oidc/tenure/internal/store/pack/packtest"
)

func TestLayoutsHoldEveryField(t *testing.T) {
	for _, record := range []pack.Value{new(roster), new(login), new(session), new(grant), new(chain)} {
		packtest.Complete(t, record)
	}
}
