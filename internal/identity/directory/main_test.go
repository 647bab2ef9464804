package directory_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// The sample has the records, and the changes that revoke.
func TestMain(m *testing.M) {
	testenv.Sample(m, "AUsersRecord|EmptyAndFalse|DeclaredEntries|DisablingAndDeleting|LeavingAGroup|ChangingARole|ARoleLasts|LinkAndUnlink")
}
