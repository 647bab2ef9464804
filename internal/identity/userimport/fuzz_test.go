package userimport

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func FuzzRead(f *testing.F) {
	samples, _ := filepath.Glob("testdata/*.*")
	for _, name := range samples {
		data, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		b, now := newBatch(), time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
		b.read(data, Options{})
		b.readDates(Options{}, now)
		if len(b.Problems)+len(b.users)+len(b.access) == 0 {
			t.Error("nothing was read, and nothing refused")
		}
		for _, r := range b.access {
			if len(b.Problems) == 0 && (r.to.IsZero() || r.to.After(now) || r.from.After(r.to)) {
				t.Errorf("accepted access from %v to %v", r.from, r.to)
			}
		}
	})
}
