package sessionmgr_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// The sample has the layouts, and the main rule of each part.
func TestMain(m *testing.M) {
	testenv.Sample(m, "Keys|Malformed|Layouts|TheTree|RenewalsShare|Consent|CodeReplay|GraceRepeats|Exchange|"+
		"RefreshIsNotUse|ALoginsEnd|RevokingAClient|NoPurgeRevivesAToken|AnOutage")
}
