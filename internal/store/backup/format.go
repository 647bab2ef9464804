package backup

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"io"
	"net/url"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// An export is JSON Lines in ASCII: a header, the items, and a trailer.
const (
	formatName    = "tenure-export"
	formatVersion = 1
)

type header struct {
	Format     string    `json:"format"`
	Version    int       `json:"version"`
	ExportedAt time.Time `json:"exported_at"`
	LastEvent  uint64    `json:"last_event"`
}

// An item is a record or, if it has members, a stretch of an index.
type item struct {
	Space     text      `json:"space"`
	Name      text      `json:"name"`
	Data      []byte    `json:"data,omitempty"`
	Members   []text    `json:"members,omitempty"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
}

type trailer struct {
	// SHA256 covers the lines before it, each ended by a line feed.
	SHA256 string `json:"sha256,omitempty"`
}

// text is any bytes. It is percent-encoded, since JSON strings hold only UTF-8.
type text string

func (t text) MarshalText() ([]byte, error) { return []byte(url.PathEscape(string(t))), nil }

func (t *text) UnmarshalText(b []byte) error {
	s, err := url.PathUnescape(string(b))
	*t = text(s)
	return err
}

func itemOf(c store.Change) (it item, ttl time.Duration) {
	it.Space = text(c.Space)
	for _, p := range c.Puts {
		it.Name, it.Data, ttl = text(p.Name), p.Data, p.TTL
	}
	for _, m := range c.Adds {
		it.Name, it.Members, ttl = text(m.Index), append(it.Members, text(m.Value)), m.TTL
	}
	return it, ttl
}

func (it item) change(ttl time.Duration) store.Change {
	c := store.Change{Space: store.Space(it.Space)}
	for _, m := range it.Members {
		c.Adds = append(c.Adds, store.Member{Index: string(it.Name), Value: string(m), TTL: ttl})
	}
	if len(it.Members) == 0 {
		c.Puts = []store.Put{{Name: string(it.Name), Data: it.Data, TTL: ttl}}
	}
	return c
}

type writer struct {
	out     *bufio.Writer
	sum     hash.Hash
	encoder *json.Encoder
}

func newWriter(w io.Writer) *writer {
	out, sum := bufio.NewWriterSize(w, 64<<10), sha256.New()
	return &writer{out, sum, json.NewEncoder(io.MultiWriter(out, sum))}
}

func (w *writer) line(v any) error {
	if err := w.encoder.Encode(v); err != nil {
		return fmt.Errorf("writing the export: %w", err)
	}
	return nil
}

func (w *writer) finish() error {
	if err := w.line(trailer{hex.EncodeToString(w.sum.Sum(nil))}); err != nil {
		return err
	}
	if err := w.out.Flush(); err != nil {
		return fmt.Errorf("writing the export: %w", err)
	}
	return nil
}
