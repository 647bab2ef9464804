// Package textfile reads text as editors and spreadsheets save it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ErrEncoding means that the text is not in the encoding that it was read in.
var ErrEncoding = errors.New("save the file as UTF-8")

var lineEnds = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode returns the text of a file in UTF-8, UTF-16 or UTF-32, without a
// byte-order mark and with \n as its line end. Nothing in a file says which
// legacy code page it uses, so such a file gets an error that names the line.
func Decode(data []byte) (string, error) { return DecodeAs(data, "") }

// DecodeAs is Decode for a file that, unless it is Unicode, is in the named
// code page, such as "windows-1252".
func DecodeAs(data []byte, codePage string) (string, error) {
	enc, err := detect(data, codePage)
	if err != nil {
		return "", err
	}
	if enc != nil {
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("%s: %w", err.Error(), ErrEncoding)
		}
	}
	text := strings.TrimLeft(string(data), "\ufeff")
	if strings.Contains(text, "\r") { // Replace would copy it twice for nothing.
		text = lineEnds.Replace(text)
	}
	if err := check(text, enc != nil); err != nil {
		return "", err
	}
	return unfence(text), nil
}

// unfence empties the lines of ``` around text that was copied from Markdown. Line numbers stay.
func unfence(text string) string {
	const fence = "```"
	trimmed := strings.TrimSpace(text)
	opening, body, _ := strings.Cut(trimmed, "\n")
	if !strings.HasPrefix(opening, fence) || !strings.HasSuffix(body, "\n"+fence) {
		return text
	}
	before, _, _ := strings.Cut(text, fence)
	return before + "\n" + strings.TrimSuffix(body, fence)
}

// detect returns nil for UTF-8.
func detect(data []byte, codePage string) (fallback encoding.Encoding, err error) {
	if codePage != "" {
		if fallback, err = htmlindex.Get(codePage); err != nil {
			return nil, fmt.Errorf("%q is not an encoding: write a name such as windows-1252", codePage)
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	even, odd := zeros(data)
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), nil
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), nil
	case starts("\xff\xfe"), !starts("\xfe\xff") && odd > even && odd > len(data)/16:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case starts("\xfe\xff"), even > odd && even > len(data)/16:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	case starts("\xef\xbb\xbf"), utf8.Valid(data):
		return nil, nil
	}
	return fallback, nil
}

// zeros counts NULs by position. UTF-8 text has none, and UTF-16 has one in
// every ASCII character, always on the same side.
func zeros(data []byte) (even, odd int) {
	var n [2]int
	for i, b := range data {
		if b == 0 {
			n[i%2]++
		}
	}
	return n[0], n[1]
}

// check finds what is not text. A decoder leaves U+FFFD where it failed.
func check(text string, decoded bool) error {
	for i, r := range text {
		var cause string
		switch {
		case r == 0:
			cause = "a NUL byte is not text"
		case r != utf8.RuneError:
			continue
		case decoded:
			cause = "a character is damaged"
		case !strings.HasPrefix(text[i:], "\ufffd"):
			cause = fmt.Sprintf("the byte 0x%02X is not UTF-8", text[i])
		default:
			continue
		}
		return fmt.Errorf("line %d: %s: %w", 1+strings.Count(text[:i], "\n"), cause, ErrEncoding)
	}
	return nil
}
