package e2e_test

import (
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

func TestAUserWhomSessionmgrOpenDeletesLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	p := providertest.Start(t, "")
	withApp(t, p, p.Browser(), "bob")
	if factors := p.Admin("GET", "/users/bob", nil).Expect(200).JSON()["factors"].([]any); len(factors) != 1 {
		t.Fatalf("want one factor, got %v", factors)
	}
	p.Stop()

	withoutBob := "{issuer: '" + p.Issuer + "', secret: " + p.Config.Secret + ", users: [{id: diana}]}"
	if _, err := sessionmgr.Open(t.Context(), p.Store, []byte(withoutBob), sessionmgr.Options{Now: p.Clock.Now}); err != nil {
		t.Fatal(err)
	}

	p.Restart("")
	bob := p.Admin("GET", "/users/bob", nil).Expect(200).JSON()
	if len(bob["factors"].([]any)) != 0 || bob["recovery_codes"] != 0.0 {
		t.Errorf("the new bob has the factors %v and %v recovery codes", bob["factors"], bob["recovery_codes"])
	}
}
