package app_test

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log/slog"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/app"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeCertificate writes a self-signed certificate and its key, and trusts it.
func writeCertificate(t *testing.T, files config.TLS, serial int64, roots *x509.CertPool) {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{SerialNumber: big.NewInt(serial), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	chain := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})
	roots.AppendCertsFromPEM(chain)
	check(t, os.WriteFile(files.Certificate, chain, 0o600))
	check(t, os.WriteFile(files.Key, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER}), 0o600))
}

func TestTLSIsModernAndFollowsItsFiles(t *testing.T) {
	dir, roots, clock := t.TempDir(), x509.NewCertPool(), testenv.NewClock()
	files := config.TLS{Certificate: filepath.Join(dir, "chain.pem"), Key: filepath.Join(dir, "key.pem")}
	writeCertificate(t, files, 1, roots)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	cfg, _, err := config.Parse(fmt.Appendf(nil, "{issuer: 'https://%s', secret: %s, tls: {certificate: %q, key: %q}}",
		listener.Addr(), providertest.Secret, files.Certificate, files.Key))
	check(t, err)
	node, err := app.New(t.Context(), cfg, redistest.New(t), app.Options{Now: clock.Now, Log: slog.New(slog.DiscardHandler)})
	check(t, err)
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- node.Serve(ctx, listener) }()
	defer func() {
		stop()
		check(t, <-served)
	}()

	// serial is zero if the handshake fails.
	serial := func(version uint16, suites ...uint16) int64 {
		conn, err := tls.Dial("tcp", listener.Addr().String(), &tls.Config{RootCAs: roots, MinVersion: version, MaxVersion: version, CipherSuites: suites})
		if err != nil {
			return 0
		}
		defer conn.Close()
		return conn.ConnectionState().PeerCertificates[0].SerialNumber.Int64()
	}
	if serial(tls.VersionTLS13) != 1 || serial(tls.VersionTLS12) != 1 {
		t.Fatal("TLS 1.2 or 1.3 is refused")
	}
	if serial(tls.VersionTLS11) != 0 || serial(tls.VersionTLS12, tls.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA) != 0 {
		t.Error("TLS 1.1 or CBC is accepted")
	}

	check(t, os.WriteFile(files.Key, []byte("half written"), 0o600))
	clock.Advance(time.Second)
	if serial(tls.VersionTLS13) != 1 {
		t.Error("a broken key took the old certificate out of service")
	}
	writeCertificate(t, files, 2, roots)
	clock.Advance(time.Second)
	if serial(tls.VersionTLS13) != 2 {
		t.Error("the new certificate is not in use")
	}
}
