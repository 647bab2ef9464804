//go:build !linux || !(amd64 || arm64) || nolibcrypto

package libcrypto

import "errors"

func open() (*Library, error) { return nil, errors.New("this build cannot load libcrypto") }
