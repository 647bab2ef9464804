package providertest

import (
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// StartProcess is Start for a real `tenure serve`, on the real clock.
func StartProcess(t testing.TB, yaml string, options ...Option) *Provider {
	t.Helper()
	p := newProvider(t, yaml, options)
	check(t, p.start())
	return p
}

// WithBinary makes StartProcess run another build of the command, such as a released one.
func WithBinary(path string) Option { return func(p *Provider) { p.binary = path } }

func (p *Provider) startProcess(settings []byte) {
	p.t.Helper()
	p.ConfigFile = filepath.Join(p.t.TempDir(), "tenure.yaml")
	check(p.t, os.WriteFile(p.ConfigFile, settings, 0o600))
	if p.binary == "" {
		p.binary = testenv.Binary(p.t)
	}
	cmd := exec.Command(p.binary, "serve", "--config", p.ConfigFile)
	cmd.Stdout, cmd.Stderr = p.audit, p.log
	process := testenv.Start(p.t, cmd)
	p.Process, p.stop = process, func() {
		_ = process.Signal(os.Interrupt) // It may have been killed already.
		<-process.Exited()
	}
	process.Await(p.t, p.Ready)
}

// Attach talks to a node that the test runs by itself, from a settings file.
func Attach(t testing.TB, file string) *Provider {
	t.Helper()
	cfg, _, err := config.Load(file)
	check(t, err)
	p := &Provider{t: t, Issuer: cfg.Issuer, Addr: cfg.Listen, Config: cfg, ConfigFile: file}
	p.connect()
	return p
}

// Ready reports why the node does not serve yet.
func (p *Provider) Ready() error {
	res, err := p.HTTP.Get(p.Issuer + "/readyz")
	if err != nil {
		return err
	}
	defer res.Body.Close()
	if res.StatusCode != http.StatusOK {
		return errors.New(res.Status)
	}
	return nil
}
