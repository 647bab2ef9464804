package compat

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/tenure-oidc/tenure/internal/store/filedb"
	"github.com/tenure-oidc/tenure/internal/testkit/filetest"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

const (
	databaseFile = "tenure.db.gz" // It is mostly zeros.
	witnessFile  = "witness"
)

// startOnFile gives the file the test's clock too, or the fixture's sessions would have expired.
func startOnFile(t *testing.T, path string, clock *testenv.Clock) *providertest.Provider {
	t.Helper()
	s, err := filedb.Open(path, clock.Now)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() }) // The test may have closed it.
	return providertest.Start(t, settings,
		providertest.WithIssuer(issuer), providertest.WithDatabase(path), providertest.WithStore(s), providertest.WithClock(clock))
}

func TestDatabaseFileAndItsTokensStillWork(t *testing.T) {
	eachVersion(t, "file", func(t *testing.T, dir string, held issued) {
		packed, err := os.Open(filepath.Join(dir, databaseFile))
		must(t, err)
		defer packed.Close()
		unpacked, err := gzip.NewReader(packed)
		must(t, err)
		data, err := io.ReadAll(unpacked)
		must(t, err)
		path := filetest.Path(t)
		must(t, errors.Join(os.WriteFile(path, data, 0o600), os.Mkdir(path+".d", 0o700)))
		copyFile(t, filepath.Join(dir, witnessFile), filepath.Join(path+".d", witnessFile))

		p := startOnFile(t, path, testenv.ClockAt(held.At))
		expectAllData(t, p, held)
		if rollback := p.App.Core.Health.Rollback(); rollback != nil {
			t.Errorf("the witness was not understood: %v", rollback)
		}
	})
}

func recordDatabase(t *testing.T, dir string) {
	path := filetest.Path(t)
	p := startOnFile(t, path, testenv.NewClock())
	writeJSON(t, filepath.Join(dir, issuedFile), issue(t, p))
	must(t, p.Store.Close())

	data, err := os.ReadFile(path)
	must(t, err)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(data)
	must(t, errors.Join(err, packer.Close(), os.WriteFile(filepath.Join(dir, databaseFile), packed.Bytes(), 0o644)))
	copyFile(t, filepath.Join(path+".d", witnessFile), filepath.Join(dir, witnessFile))
}

func copyFile(t *testing.T, from, to string) {
	t.Helper()
	data, err := os.ReadFile(from)
	must(t, errors.Join(err, os.WriteFile(to, data, 0o644)))
}
