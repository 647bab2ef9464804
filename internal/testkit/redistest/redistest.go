// Package redistest starts real Redis servers on loopback for tests.
package redistest

import (
	"crypto/rand"
	"os"
	"os/exec"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

// A Setup is a way to run Redis.
type Setup string

// The set-ups, as TENURE_TEST_REDIS names them.
const (
	Embedded Setup = "embedded"
	Single   Setup = "single"
	Sentinel Setup = "sentinel"
	Cluster  Setup = "cluster"
	// File is no Redis: it puts the providers of package providertest on a database file.
	File Setup = "file"
)

// Chosen returns the set-up that TENURE_TEST_REDIS names, if any.
func Chosen() Setup { return Setup(os.Getenv("TENURE_TEST_REDIS")) }

// Setups lists those of Redis.
func Setups() []Setup { return []Setup{Embedded, Single, Sentinel, Cluster} }

// URL returns the URL of an empty store, on the set-up that TENURE_TEST_REDIS
// names. The default is a server of the test's own or, without redis-server
// and outside CI, the embedded store.
func URL(t testing.TB) string {
	t.Helper()
	if setup := Chosen(); setup != "" && setup != File {
		return setup.URL(t)
	}
	if _, err := exec.LookPath("redis-server"); err != nil && !testenv.InCI() {
		t.Log("redis-server is not installed: using the embedded store")
		return Embedded.URL(t)
	}
	return Single.URL(t)
}

// New opens URL(t) until the test ends.
func New(t testing.TB) *redis.Store {
	t.Helper()
	return Open(t, URL(t))
}

// Open opens a store until the test ends.
func Open(t testing.TB, url string) *redis.Store {
	t.Helper()
	var s *redis.Store
	testenv.Eventually(t, func() (err error) { // The URL's timeout may be too short for a busy machine.
		s, err = redis.Open(t.Context(), url)
		return err
	})
	t.Cleanup(func() { _ = s.Close() }) // The test may have closed it.
	return s
}

// URL returns the URL of an empty store. Sentinel and Cluster take seconds to
// form, so a process has one of each, and a test gets a key prefix in it.
func (s Setup) URL(t testing.TB) string {
	t.Helper()
	const patient = "?timeout=30s" // A busy machine is no outage.
	switch s {
	case Embedded:
		return string(Embedded)
	case Single:
		return Start(t).URL() + patient
	case Sentinel, Cluster:
		return s.sharedURL(t) + patient + "&prefix=" + rand.Text()[:8]
	}
	t.Fatalf("TENURE_TEST_REDIS is %q, not one of %v", s, append(Setups(), File))
	return ""
}

var shared = struct {
	sync.Mutex
	urls map[Setup]string
}{urls: map[Setup]string{}}

func (s Setup) sharedURL(t testing.TB) string {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	switch {
	case shared.urls[s] != "":
	case s == Sentinel:
		shared.urls[s] = StartSentinel(processWide{t}, Options{Replicas: 1}).URL()
	default:
		shared.urls[s] = StartCluster(processWide{t}, Options{}).URL()
	}
	return shared.urls[s]
}

// processWide makes what is started for one test last for the others.
type processWide struct{ testing.TB }

func (processWide) Cleanup(func()) {}

func (t processWide) TempDir() string {
	dir, err := testenv.SharedDir()
	if err == nil {
		dir, err = os.MkdirTemp(dir, "redis-") //nolint:usetesting // It must outlast the test.
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}
