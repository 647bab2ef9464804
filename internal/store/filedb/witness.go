package filedb

import (
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
)

// An older copy of the file looks as sound as the newest, yet it would revive what
// was revoked since. So would bbolt's silent step back from a damaged last commit.
// The witness is a small file beside the database that notes each commit once it is
// on disk. It is not synced, so it can lag after a power cut, but it is never ahead.

// sideDir holds the witness and the socket.
func sideDir(path string) string     { return path + ".d" }
func witnessPath(path string) string { return filepath.Join(sideDir(path), "witness") }

type witness struct{ *os.File }

func openWitness(path string) (witness, error) {
	if err := os.MkdirAll(sideDir(path), 0o700); err != nil {
		return witness{}, err
	}
	file, err := os.OpenFile(witnessPath(path), os.O_RDWR|os.O_CREATE, 0o600)
	return witness{file}, err
}

// record notes a commit. If it fails, the witness lags.
func (w witness) record(s state) {
	note := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, s.File), s.Written)
	_, _ = w.WriteAt(seal(nil, note), 0)
}

// lastWritten returns the last commit that the witness saw, if it knows that file.
func (w witness) lastWritten(file uint64) (written uint64, known bool) {
	const size = 8 + 8 + 4
	value, _ := io.ReadAll(io.NewSectionReader(w, 0, size))
	note, ok := unseal(nil, value)
	if !ok || len(value) != size || binary.BigEndian.Uint64(note) != file {
		return 0, false
	}
	return binary.BigEndian.Uint64(note[8:]), true
}

// hearWitness voids every token if the file has gone back. If the witness does not
// know the file, nobody can tell, and that is left for an admin to judge.
func (s *Store) hearWitness() error {
	var now state
	err := s.update(func(t *txn) {
		switch written, known := s.witness.lastWritten(t.state.File); {
		case !known:
			t.state.Copied = t.state.Copied || t.state.Sum != 0 // An empty file revives nothing.
		case written > t.state.Written:
			t.state.RolledBack = true
			t.restartLog(written)
		}
		now = t.state
	})
	if err != nil {
		return err
	}
	now.Written = s.written.Load()
	s.witness.record(now)
	return s.witness.Sync()
}
