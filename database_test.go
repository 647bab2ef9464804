package tenure_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure"
	"github.com/tenure-oidc/tenure/sessionmgr"
)

func TestProviderAndManagerTakeTurnsOnADatabaseFile(t *testing.T) {
	t.Chdir(t.TempDir())
	settings := func(secret string) []byte {
		return fmt.Appendf(nil, "issuer: http://127.0.0.1:9400\ndatabase: tenure.db\nsecret: %s-master-secret-of-32-bytes-or-more", secret)
	}
	provider, err := tenure.Open(t.Context(), settings("the"), tenure.Options{AuditLog: io.Discard})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := sessionmgr.OpenDatabase("tenure.db"); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("while the provider holds the file: %v", err)
	}
	if err := provider.Close(); err != nil {
		t.Fatal(err)
	}

	// A start that fails shows that the keys were kept, and must let go of the file.
	if _, err := tenure.Open(t.Context(), settings("another"), tenure.Options{}); err == nil || !strings.Contains(err.Error(), "does not open the keys") {
		t.Errorf("with another secret: %v", err)
	}
	db, err := sessionmgr.OpenDatabase("tenure.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	if _, err := sessionmgr.Open(t.Context(), db, settings("the"), sessionmgr.Options{}); err != nil {
		t.Error(err)
	}
}
