package e2e_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// The sample has the core of the protocol, and one walk through each set of pages.
func TestMain(m *testing.M) {
	testenv.Sample(m, "Discovery|Unregistered|BadAuthorization|IDToken|Code|Refresh|ClientCredentials|ClientRevokes|"+
		"FailedClientAuth|UserinfoGives|Introspection|PromptNone|LogoutWithAHint|DeviceGets|FeedIsFor|JWTs|"+
		"AccessLapses|LoginPageTakes|ConsentPageLets|PortalSignsOut|ConsoleManagesUsers")
}
