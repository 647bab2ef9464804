package textfile_test

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/tenure-oidc/tenure/internal/config/textfile"
)

const clean = "id,name\nzoe,Zoë – €\n"

func save(t *testing.T, enc encoding.Encoding, text string) []byte {
	t.Helper()
	data, err := enc.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEverySavedFormReadsTheSame(t *testing.T) {
	for name, enc := range map[string]encoding.Encoding{
		"UTF-8":            unicode.UTF8,
		"UTF-8, marked":    unicode.UTF8BOM,
		"UTF-16LE":         unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":         unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16LE, marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE, marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-32LE, marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE, marked": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			got, err := textfile.Decode(save(t, enc, strings.ReplaceAll(clean, "\n", end)))
			if err != nil || got != clean {
				t.Errorf("%s with %q: got %q, %v", name, end, got, err)
			}
		}
	}
}

func TestACodePageIsNeverGuessed(t *testing.T) {
	legacy := save(t, charmap.Windows1252, clean)
	if _, err := textfile.Decode(legacy); !errors.Is(err, textfile.ErrEncoding) || !strings.Contains(err.Error(), "line 2") {
		t.Errorf("without a code page: %v", err)
	}
	for _, data := range [][]byte{legacy, []byte(clean)} {
		if got, err := textfile.DecodeAs(data, "windows-1252"); err != nil || got != clean {
			t.Errorf("with a code page: got %q, %v", got, err)
		}
	}
	if _, err := textfile.DecodeAs(legacy, "klingon"); err == nil {
		t.Error("an unknown code page was accepted")
	}
}

func TestWhatIsNotTextIsRefused(t *testing.T) {
	for name, data := range map[string]string{
		"a NUL":             clean + "\x00" + clean,
		"truncated UTF-16":  "\xff\xfea\x00b",
		"a lone surrogate":  "\xff\xfea\x00\x00\xd8b\x00",
		"a mark that lies ": "\xef\xbb\xbfZo\xeb",
	} {
		if got, err := textfile.Decode([]byte(data)); !errors.Is(err, textfile.ErrEncoding) {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestAMarkdownFenceIsDroppedAndLinesKeepTheirNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"```csv\n" + clean + "```\n": "\n" + clean,
		"\n```\n" + clean + "```":    "\n\n" + clean,
		"```csv\n" + clean:           "```csv\n" + clean, // It may have been cut short.
	} {
		if got, err := textfile.Decode([]byte(text)); err != nil || got != want {
			t.Errorf("%q gave %q, %v", text, got, err)
		}
	}
}
