package app

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/tenure-oidc/tenure/internal/config"
)

// certificateCheck is how often, at most, the files are read again.
const certificateCheck = time.Second

// newTLSConfig allows what BCP 195 recommends, and FAPI 2.0 requires.
func newTLSConfig(files config.TLS, now func() time.Time, log *slog.Logger) (*tls.Config, error) {
	c := &certificate{files: files, now: now, log: log}
	if _, err := c.reload(); err != nil {
		return nil, fmt.Errorf("tls: %w", err)
	}
	return &tls.Config{
		MinVersion: tls.VersionTLS12,
		CipherSuites: []uint16{
			tls.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256,
			tls.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384, tls.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
			tls.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, tls.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
		},
		GetCertificate: c.get,
	}, nil
}

// A certificate follows its files.
type certificate struct {
	files config.TLS
	now   func() time.Time
	log   *slog.Logger

	mu         sync.Mutex
	current    *tls.Certificate
	chain, key []byte // as last read, good or bad
	checked    time.Time
}

func (c *certificate) get(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.now().Sub(c.checked).Abs() < certificateCheck {
		return c.current, nil
	}
	// A renewal replaces one file before the other, so a failure may pass.
	if changed, err := c.reload(); err != nil {
		c.log.Warn("keeping the old TLS certificate", "error", err)
	} else if changed {
		c.log.Info("loaded a new TLS certificate", "expires", c.current.Leaf.NotAfter)
	}
	return c.current, nil
}

func (c *certificate) reload() (changed bool, err error) {
	c.checked = c.now()
	chain, chainErr := os.ReadFile(c.files.Certificate)
	key, keyErr := os.ReadFile(c.files.Key)
	if err := errors.Join(chainErr, keyErr); err != nil {
		return false, err
	}
	if c.current != nil && bytes.Equal(chain, c.chain) && bytes.Equal(key, c.key) {
		return false, nil
	}
	c.chain, c.key = chain, key
	pair, err := tls.X509KeyPair(chain, key)
	if err != nil {
		return false, err
	}
	c.current = &pair
	return true, nil
}
