package providertest

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"sync"

	"github.com/tenure-oidc/tenure/internal/events/audit"
)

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
