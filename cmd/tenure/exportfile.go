package main

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenure-oidc/tenure/internal/store/backup"
)

// writeExport writes to a file as its name suggests. It replaces an earlier
// export, as a nightly job does, but any other file only with force.
func writeExport(cmd *cobra.Command, path string, force bool, write func(io.Writer) error) error {
	if path == stdio {
		return write(cmd.OutOrStdout())
	}
	replaced, err := occupant(path, force)
	if err != nil {
		return err
	}
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".gz" || extension == ".gzip" {
		write = compressing(write)
	}
	if err := replaceFile(path, write); err != nil {
		return err
	}
	if replaced != "" {
		cmd.PrintErrf("Replaced %s in %s.\n", replaced, path)
	}
	if slices.Contains(strings.Fields(".zip .7z .tar .tgz .zst .xz .bz2 .lz4 .gpg .age .enc .csv .xlsx .sql .yaml .yml"), extension) {
		cmd.PrintErrf("warning: despite its name, %s is plain JSON Lines, neither compressed nor encrypted. To compress it, end the name in .gz\n", path)
	}
	return nil
}

// occupant says what writing to the path would replace, if anything.
func occupant(path string, force bool) (string, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return "", nil
	case err != nil:
		return "", err
	case !info.Mode().IsRegular():
		return "", fmt.Errorf("%s is not a regular file: name one, or use %s for standard output", path, stdio)
	case info.Size() == 0: // as mktemp leaves it
		return "", nil
	}
	file, err := os.Open(path) //nolint:gosec // The operator names the file.
	if err == nil {
		defer file.Close()
		var made time.Time
		if made, err = backup.ExportedAt(file); err == nil {
			return "the export of " + made.Format(time.RFC3339), nil
		}
	}
	if force {
		return "what was", nil
	}
	return "", fmt.Errorf("%s exists, and cannot be read as an earlier export: name another file, or add --force to replace it", path)
}

func compressing(write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		return errors.Join(write(packed), packed.Close())
	}
}

// replaceFile replaces a file only once all of the new one is on disk. Only its owner can read it.
func replaceFile(path string, write func(io.Writer) error) error {
	partial, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".partial-*")
	if cause, ok := errors.AsType[*os.PathError](err); ok {
		return fmt.Errorf("cannot write to the folder %s: %w", filepath.Dir(path), cause.Err)
	}
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
	if err := errors.Join(write(partial), partial.Sync(), partial.Close()); err != nil {
		return err
	}
	return os.Rename(partial.Name(), path)
}
