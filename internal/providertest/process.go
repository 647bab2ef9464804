package providertest

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tenure-oidc/tenure/internal/audit"
	"github.com/tenure-oidc/tenure/internal/testenv"
)

// StartProcess is Start for a real `tenure serve`, on the real clock.
func StartProcess(t testing.TB, yaml string, options ...Option) *Provider {
	t.Helper()
	p := newProvider(t, yaml, options)
	p.start()
	return p
}

func (p *Provider) startProcess(settings []byte) {
	p.t.Helper()
	p.ConfigFile = filepath.Join(p.t.TempDir(), "tenure.yaml")
	check(p.t, os.WriteFile(p.ConfigFile, settings, 0o600))
	cmd := exec.Command(testenv.Binary(p.t), "serve", "--config", p.ConfigFile)
	cmd.Stdout, cmd.Stderr = p.audit, p.log
	process := testenv.Start(p.t, cmd)
	p.Process, p.stop = process, func() {
		_ = process.Signal(os.Interrupt) // It may have been killed already.
		<-process.Exited()
	}
	testenv.Eventually(p.t, func() error {
		select {
		case <-process.Exited():
			p.t.Fatal("tenure serve has exited")
		default:
		}
		res, err := p.HTTP.Get(p.Issuer + "/readyz")
		if err != nil {
			return err
		}
		defer res.Body.Close()
		if res.StatusCode != http.StatusOK {
			return errors.New(res.Status)
		}
		return nil
	})
}

// Log returns the node's operational log so far.
func (p *Provider) Log() string { return p.log.String() }

// Audit returns the records in the node's audit log: those with the given
// actions, or all.
func (p *Provider) Audit(actions ...audit.Action) (records []audit.Record) {
	p.t.Helper()
	for line := range strings.Lines(p.audit.String()) {
		var record audit.Record
		check(p.t, json.Unmarshal([]byte(line), &record))
		if len(actions) == 0 || slices.Contains(actions, record.Action) {
			records = append(records, record)
		}
	}
	return records
}

// An output collects what a node writes.
type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}
