package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrBadFile means that a file cannot be imported, and that nothing was changed.
var ErrBadFile = errors.New("the file cannot be imported")

// maxLine bounds the memory that a wrong file can take.
const maxLine = 256 << 20

// readFile visits a file's items, and fails at its end unless it is intact.
func readFile(r io.Reader, visit func(item) error) (h header, err error) {
	in, err := newReader(r)
	if err != nil {
		return h, err
	}
	if h, err = in.header(); err != nil {
		return h, err
	}
	for in.advance() {
		var line struct {
			item
			trailer
		}
		if err := json.Unmarshal(in.line, &line); err != nil {
			return h, in.fail("line %d is damaged or cut short: %v", in.number, err)
		}
		if line.SHA256 != "" {
			return h, in.end(line.trailer)
		}
		if err := visit(line.item); err != nil {
			return h, err
		}
	}
	return h, in.fail("it is cut short: the checksum should follow line %d", in.number)
}

// ExportedAt returns when a file was exported. It reads only the header.
func ExportedAt(r io.Reader) (time.Time, error) {
	in, err := newReader(r)
	if err != nil {
		return time.Time{}, err
	}
	h, err := in.header()
	return h.ExportedAt, err
}

type reader struct {
	lines  *bufio.Scanner
	line   []byte
	number int
	sum    hash.Hash // of the lines before this one
}

// newReader undoes what may have happened to a file on its way: compression, a
// shell that writes UTF-16, or an editor's byte-order mark and line ends.
func newReader(r io.Reader) (*reader, error) {
	buffered := bufio.NewReader(r)
	r = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		var err error
		if r, err = gzip.NewReader(buffered); err != nil {
			return nil, fmt.Errorf("%w: %w", ErrBadFile, err)
		}
	}
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(encoding.Nop.NewDecoder())))
	lines.Buffer(nil, maxLine)
	return &reader{lines: lines, sum: sha256.New()}, nil
}

// advance moves to the next line that is not blank.
func (r *reader) advance() bool {
	if r.line != nil {
		r.sum.Write(r.line)
		r.sum.Write([]byte{'\n'})
	}
	for r.lines.Scan() {
		r.number++
		if r.line = bytes.TrimSpace(r.lines.Bytes()); len(r.line) > 0 {
			return true
		}
	}
	r.line = nil
	return false
}

func (r *reader) header() (h header, err error) {
	if !r.advance() {
		return h, r.fail("it is empty")
	}
	switch err := json.Unmarshal(r.line, &h); {
	case !bytes.Contains(r.line, []byte(formatName)):
		return h, r.fail("line %d is not the header that tenure export writes; users from elsewhere go through tenure users import", r.number)
	case h.Version > formatVersion:
		return h, r.fail("it has format version %d and this release reads version %d: use the release that wrote it, or a later one", h.Version, formatVersion)
	case err != nil:
		return h, r.fail("the header on line %d was damaged or edited: %v", r.number, err)
	}
	return h, nil
}

func (r *reader) end(t trailer) error {
	if t.SHA256 != hex.EncodeToString(r.sum.Sum(nil)) {
		return r.fail("the checksum on line %d does not match: the file was damaged or edited", r.number)
	}
	if r.advance() || r.lines.Err() != nil {
		return r.fail("line %d follows the checksum, which ends an export", r.number)
	}
	return nil
}

// fail reports a flaw, unless a failure to read explains it.
func (r *reader) fail(format string, args ...any) error {
	if err := r.lines.Err(); err != nil {
		return fmt.Errorf("%w: reading past line %d: %w", ErrBadFile, r.number, err)
	}
	return fmt.Errorf("%w: %s", ErrBadFile, fmt.Sprintf(format, args...))
}
