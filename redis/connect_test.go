package redis_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
	"github.com/tenure-oidc/tenure/redis"
)

// leastPrivilege is the ACL that docs/guides/redis.md recommends.
const leastPrivilege = "~t:* +@read +@write +@scripting +@connection -@dangerous +time +wait +info +cluster|shards +cluster|slots +cluster|nodes"

// exercise uses every command that the store has.
func exercise(t *testing.T, s *redis.Store) {
	t.Helper()
	c := store.Change{
		Space: store.Catalog, ID: storetest.NewID(), Puts: storetest.Put("a", "x"), Deletes: []string{"b"}, Announce: true, Durable: true,
		Trims: []store.Trim{{Index: "i", To: "a"}}, Removes: []store.Member{{Index: "i"}}, Adds: []store.Member{{Index: "i", Value: "a", TTL: time.Hour}},
	}
	storetest.Must(t, s.Commit(t.Context(), c))
	storetest.Must(t, s.Commit(t.Context(), c))
	res, err := s.Read(t.Context(), store.Query{Space: store.Catalog, Head: true, Ranges: []store.Range{{Index: "i", Limit: 1, Count: true, Load: true}}})
	storetest.Must(t, err)
	storetest.Equal(t, "record", res.Pages[0].Records[0].Data, "x")
	entries := storetest.Append(t, s, 1)
	storetest.Equal(t, "entries", storetest.EntriesAfter(t, s, 0, 5), entries)
	storetest.Must(t, s.Purge(t.Context(), entries[0].ID))
	storetest.Must(t, s.Commit(t.Context(), store.Change{Space: storetest.Space, ID: storetest.NewID(), Puts: storetest.Put("a", "x"), Urgent: true}))
	storetest.Must(t, s.Void(t.Context(), entries[0].ID))
	storetest.Equal(t, "problems", s.Examine(t.Context()).Problems, nil)
	storetest.Must(t, s.Dump(t.Context(), func(store.Change) error { return nil }))
	storetest.Must(t, s.Erase(t.Context()))
	storetest.Must(t, s.Reopen(t.Context(), 0))
}

func wantRefusal(t *testing.T, url, cause string) {
	t.Helper()
	_, err := redis.Open(t.Context(), url)
	if err == nil || !strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), "hunter") {
		t.Errorf("opening %s: got %v, want %q", url, err, cause)
	}
}

// certificate writes a self-signed certificate for 127.0.0.1, and its key.
func certificate(t *testing.T) (cert, key string) {
	t.Helper()
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	storetest.Must(t, err)
	template := &x509.Certificate{
		NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = "redis"
	certDER, err := x509.CreateCertificate(rand.Reader, template, template, private.Public(), private)
	storetest.Must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(private)
	storetest.Must(t, err)
	cert, key = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	storetest.Must(t, os.WriteFile(cert, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certDER}), 0o600))
	storetest.Must(t, os.WriteFile(key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}), 0o600))
	return cert, key
}

// A secured server takes mutual TLS on a second port, and has the user tenure.
type secured struct {
	cert, key string
}

func (s secured) config(t *testing.T, more ...string) (port int, lines []string) {
	port = testenv.FreePort(t)
	return port, append(more, fmt.Sprint("tls-port ", port), "tls-cert-file "+s.cert, "tls-key-file "+s.key, "tls-ca-cert-file "+s.cert)
}

func (s secured) query() string {
	return "?" + url.Values{"tls_ca": {s.cert}, "tls_cert": {s.cert}, "tls_key": {s.key}}.Encode()
}

func TestMutualTLSAndACLUser(t *testing.T) {
	t.Parallel()
	var tls secured
	tls.cert, tls.key = certificate(t)
	const user = "user tenure on >hunter2 " + leastPrivilege

	t.Run("single", func(t *testing.T) {
		port, config := tls.config(t, user, "user default off")
		redistest.Start(t, config...)
		at := fmt.Sprint("@127.0.0.1:", port, "/2")
		exercise(t, redistest.Open(t, "rediss://tenure:hunter2"+at+tls.query()))
		wantRefusal(t, "rediss://tenure:hunter3"+at+tls.query(), "WRONGPASS")
		wantRefusal(t, "rediss://"+at[1:]+tls.query(), "NOAUTH")
		wantRefusal(t, "rediss://tenure:hunter2"+at+tls.query()+"&prefix=other", "NOPERM")
		wantRefusal(t, "rediss://tenure:hunter2"+at+tls.query()+"&tls_server_name=other", "certificate")
		wantRefusal(t, "rediss://tenure:hunter2"+at, "unknown authority")
	})
	t.Run("sentinel", func(t *testing.T) {
		port, config := tls.config(t, user)
		redistest.Start(t, config...)
		port, config = tls.config(t, "tls-replication yes", fmt.Sprint("sentinel monitor main 127.0.0.1 ", port, " 1"),
			"user default off", "user watcher on >hunter4 &* +@connection +sentinel +subscribe")
		redistest.StartSentinelOnly(t, config...)
		base := fmt.Sprint("rediss+sentinel://tenure:hunter2@127.0.0.1:", port, "/main", tls.query(), "&sentinel_username=watcher")
		exercise(t, redistest.Open(t, base+"&sentinel_password=hunter4"))
		wantRefusal(t, base+"&sentinel_password=hunter5", "WRONGPASS")
	})
	t.Run("cluster", func(t *testing.T) {
		port, config := tls.config(t, user, "cluster-enabled yes", "tls-cluster yes", "cluster-announce-ip 127.0.0.1", fmt.Sprint("cluster-port ", testenv.FreePort(t)))
		server := redistest.Start(t, config...)
		server.Do("cluster", "addslotsrange", 0, 16383)
		server.AwaitCluster(0)
		exercise(t, redistest.Open(t, fmt.Sprint("rediss+cluster://tenure:hunter2@127.0.0.1:", port, tls.query())))
		storetest.Equal(t, "denials", fmt.Sprint(server.Do("acl", "log")), "[]")
	})
}

func TestWrongKindOfServerIsNamed(t *testing.T) {
	t.Parallel()
	master := redistest.Start(t)
	wantRefusal(t, master.StartReplica().URL(), "is a replica")
	wantRefusal(t, "redis+cluster://"+master.Addr, "cluster support disabled")
	wantRefusal(t, redistest.StartSentinelOnly(t).URL(), "is a Sentinel")
	wantRefusal(t, redistest.Start(t, "cluster-enabled yes", fmt.Sprint("cluster-port ", testenv.FreePort(t))).URL(), "part of a cluster")
	master.Kill()
	wantRefusal(t, "redis://:hunter2@"+master.Addr, "connection refused")
}

func TestWarnings(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct{ config, want []string }{
		"safe":           {[]string{"appendonly yes"}, nil},
		"no persistence": {nil, []string{"persistence"}},
		"snapshots only": {[]string{"save 60 1"}, []string{"persistence"}},
		"eviction":       {[]string{"appendonly yes", "maxmemory-policy volatile-lru"}, []string{"eviction policy volatile-lru"}},
		"no CONFIG":      {[]string{`rename-command CONFIG ""`, "maxmemory-policy allkeys-lru"}, []string{"eviction policy allkeys-lru", "persistence"}},
		"no INFO":        {[]string{"user default on nopass ~* +@all -@dangerous"}, []string{"eviction policy", "persistence", "min_replicas"}},
		"no WAIT":        {[]string{"appendonly yes", `rename-command WAIT ""`}, []string{"once it has a replica"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := redistest.Open(t, redistest.Start(t, tc.config...).URL())
			got := s.Warnings(t.Context())
			storetest.Equal(t, fmt.Sprint("number of ", got), len(got), len(tc.want))
			for i, want := range tc.want {
				if !strings.Contains(got[i], want) {
					t.Errorf("%q does not name %q", got[i], want)
				}
			}
			exercise(t, s)
		})
	}
	t.Run("each master of a cluster", func(t *testing.T) {
		storetest.Equal(t, "warnings", len(redistest.Open(t, redistest.Cluster.URL(t)).Warnings(t.Context())), 3)
	})
}
