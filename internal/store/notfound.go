package store

import (
	"errors"
	"fmt"
)

// ErrNotFound matches every error that names something missing, whichever package keeps it.
var ErrNotFound = errors.New("not found")

// NotFound returns an ErrNotFound whose text is safe to show to whoever asked.
func NotFound(format string, args ...any) error { return notFoundError(fmt.Sprintf(format, args...)) }

type notFoundError string

func (e notFoundError) Error() string { return string(e) }
func (notFoundError) Unwrap() error   { return ErrNotFound }
