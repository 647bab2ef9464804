package filedb

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/tenure-oidc/tenure/internal/store"
)

// lockWait lets a process that is just ending let go of the file.
const lockWait = time.Second

// openBolt opens a file as bbolt does, and names the reason if that fails.
func openBolt(path string, opts bolt.Options) (db *bolt.DB, err error) {
	opts.Timeout, opts.FreelistType, opts.NoStatistics = lockWait, bolt.FreelistMapType, true
	err = catchDamage(func() (err error) {
		db, err = bolt.Open(path, 0o600, &opts)
		return err
	})
	_, system := errors.AsType[*os.PathError](err)
	switch {
	case err == nil, system, errors.Is(err, store.ErrDamaged):
		return db, err
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, ErrInUse
	case errors.Is(err, bolterrors.ErrInvalid):
		return nil, ErrForeign
	case errors.Is(err, bolterrors.ErrVersionMismatch):
		return nil, because(ErrNewer, err)
	case errors.Is(err, bolterrors.ErrChecksum), strings.Contains(err.Error(), "too small"):
		return nil, because(store.ErrDamaged, err)
	}
	return nil, err
}

// openVerified reads all of an existing file before anything may write to it.
func openVerified(path string, readOnly bool) (*bolt.DB, error) {
	// This first look trusts no page: opening for writing would read the list of free ones.
	db, err := openBolt(path, bolt.Options{ReadOnly: true})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(catchDamage(func() error { return db.View(verifyContents) }), db.Close()); err != nil {
		return nil, err
	}
	if db, err = openBolt(path, bolt.Options{ReadOnly: readOnly, PreLoadFreelist: true}); err != nil {
		return nil, err
	}
	if err := catchDamage(func() error { return db.View(verifyPages) }); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// blank reports whether bbolt has made the file, and nothing was ever committed to it.
func blank(tx *bolt.Tx) bool { return tx.ID() <= 1 }

func verifyContents(tx *bolt.Tx) error {
	info, err := os.Stat(tx.DB().Path())
	switch {
	case err != nil:
		return err
	case info.Size() < tx.Size():
		return because(store.ErrDamaged, fmt.Sprintf("it is cut short, at %d of %d bytes", info.Size(), tx.Size()))
	case blank(tx):
		return nil
	case tx.Bucket(metaBucket) == nil:
		return ErrForeign
	}
	switch version, _ := strconv.Atoi(string(tx.Bucket(metaBucket).Get(formatKey))); {
	case version > formatVersion:
		return because(ErrNewer, fmt.Sprintf("it has format %d, and this release reads format %d", version, formatVersion))
	case version < 1:
		return because(store.ErrDamaged, "it names no format")
	}
	var sum uint64
	for _, name := range [][]byte{itemBucket, logBucket} {
		b := tx.Bucket(name)
		for key := range between(b, nil, nil) {
			// Looking the key up again checks the pages that lead to it.
			value := b.Get(key)
			intact(key, value)
			sum += uint64(sealOf(value))
		}
	}
	if sum != begin(tx, time.Time{}).state.Sum {
		return because(store.ErrDamaged, "some of its entries are missing or out of date")
	}
	return nil
}

// verifyPages makes sure that no write will land on a page that is in use.
func verifyPages(tx *bolt.Tx) (err error) {
	// bbolt's own check believes what a page says of its length.
	pages := int(tx.Size()) / tx.DB().Info().PageSize
	for id := 2; id < pages; id++ {
		page, err := tx.Page(id)
		if err != nil {
			return err
		}
		if page.Type != "free" {
			id += page.OverflowCount
		}
		if id >= pages {
			return because(store.ErrDamaged, fmt.Sprintf("page %d runs past the end", page.ID))
		}
	}
	for flaw := range tx.Check(bolt.WithKVStringer(unprinted{})) {
		if err == nil {
			err = because(store.ErrDamaged, flaw)
		}
	}
	return err
}

// unprinted keeps bbolt's check from printing keys. They name users, and a damaged
// length would lead it past the file's end, in a goroutine that nothing guards.
type unprinted struct{}

func (unprinted) KeyToString([]byte) string   { return "" }
func (unprinted) ValueToString([]byte) string { return "" }
