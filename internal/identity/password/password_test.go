package password

import (
	"context"
	"errors"
	"strings"
	"testing"
)

func expectOnly(t *testing.T, hash, plain string) {
	t.Helper()
	for _, try := range []string{plain, plain + "x", ""} {
		if ok, err := NewHasher().Verify(t.Context(), hash, try); err != nil || ok != (try == plain) {
			t.Errorf("Verify(%q, %q) = %v, %v", hash, try, ok, err)
		}
	}
}

func TestNewHashesAreSaltedAndCurrent(t *testing.T) {
	first, _ := NewHasher().Hash(t.Context(), "correct horse")
	second, _ := NewHasher().Hash(t.Context(), "correct horse")
	if first == second || Outdated(first) || !strings.HasPrefix(first, "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Errorf("got %q and %q", first, second)
	}
	expectOnly(t, first, "correct horse")
}

// The hashes were made by libxcrypt, Python's hashlib and the argon2 reference code.
func TestImportedHashesVerifyAndAreOutdated(t *testing.T) {
	for name, hash := range map[string]string{
		"bcrypt":  "$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e",
		"PHC":     "$pbkdf2-sha256$i=1000,l=32$++++IHNhbHQgc2FsdCE$qP9ew7fuh/qmi5br4mE2717jVA5bLvg9lqzILl3Uz2I",
		"padded":  "$pbkdf2-sha1$i=1000$++++IHNhbHQgc2FsdCE=$+8RIxq9dvAPc8v7oS218YBB48yA=",
		"passlib": "$pbkdf2-sha512$1000$....IHNhbHQgc2FsdCE$wfEd/oRj8.TfgncmICJqyMRgfS/1AosYFzzKZeT0W6KXCaQtHQDVRQEOLO8PxY2zwNoewohC0kEAm9uh2/a0kw",
		"Django":  "pbkdf2_sha256$1000$seasalt$mQnueSakb748zqBAC1tmWVZsZbi2zPGZarEzTGdfmso=",
	} {
		expectOnly(t, hash, "correct horse")
		if !Outdated(hash) {
			t.Errorf("%s is not outdated", name)
		}
	}
	expectOnly(t, "$argon2i$v=19$m=256,t=2,p=1$c29tZXNhbHQ$iekCn0Y3spW+sCcFanM2xBT63UP2sghkUoHLIUpWRS8", "password")
	expectOnly(t, "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4", "password")
}

func TestAnEmptyHashMatchesNothing(t *testing.T) {
	if ok, err := NewHasher().Verify(t.Context(), "", ""); ok || err != nil {
		t.Errorf("got %v, %v", ok, err)
	}
}

func TestUnusableHashesAreRefused(t *testing.T) {
	const tail = "$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4"
	for hash, want := range map[string]error{
		"hunter2":                                 errFormat,
		"$argon2d$v=19$m=256,t=2,p=1" + tail:      errFormat,
		"$argon2id$v=16$m=256,t=2,p=1" + tail:     errFormat,
		"$argon2id$v=19$m=256,t=0,p=1" + tail:     errFormat,
		"$argon2id$v=19$m=256,t=2,p=0" + tail:     errFormat,
		"$argon2id$v=19$m=256,t=2,p=1,x=1" + tail: errFormat,
		"$argon2id$v=19$m=256,t=2,p=1$c29tZQ$":    errFormat,
		"$argon2id$v=19$m=4194304,t=1,p=1" + tail: errCost,
		"$argon2id$v=19$m=8,t=100000,p=1" + tail:  errCost,
		"$pbkdf2-md5$i=1000" + tail:               errFormat,
		"$pbkdf2-sha256$i=-1" + tail:              errFormat,
		"$pbkdf2-sha256$i=2000000000" + tail:      errCost,
		"$2b$04$" + strings.Repeat("!", 53):       errFormat,
		"$2b$31$" + strings.Repeat("a", 53):       errCost,
	} {
		if err := Check(hash); !errors.Is(err, want) {
			t.Errorf("Check(%q) = %v, want %v", hash, err, want)
		}
	}
}

func TestAFullQueueRefusesAtOnce(t *testing.T) {
	h := newHasher(1, 0)
	err := h.run(t.Context(), func() {
		if _, err := h.Hash(t.Context(), "second"); !errors.Is(err, ErrBusy) {
			t.Errorf("while full: %v", err)
		}
	})
	if _, after := h.Hash(t.Context(), "third"); err != nil || after != nil {
		t.Errorf("with room: %v, %v", err, after)
	}
}

func TestWaitingEndsWithTheRequest(t *testing.T) {
	h := newHasher(1, 1)
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	_ = h.run(t.Context(), func() {
		if _, err := h.Verify(gone, "", "x"); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}

func TestEveryHashSurvivesStorage(t *testing.T) {
	own, _ := NewHasher().Hash(t.Context(), "correct horse")
	for hash, size := range map[string]int{
		own: binarySize, "": 0, own + "=": len(own) + 1, own[:len(own)-4]: len(own) - 4,
		strings.Replace(own, "t=2", "t=3", 1):                          len(own),
		"$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e": 60,
	} {
		if stored := Store(hash); stored.Text() != hash || len(stored) != size {
			t.Errorf("%q took %d bytes, and came back as %q", hash, len(stored), stored.Text())
		}
	}
}

func TestAPasswordWorksInEitherUnicodeForm(t *testing.T) {
	const composed, decomposed, mixed = "gr\u00fcne B\u00e4ume", "gru\u0308ne Ba\u0308ume", "gr\u00fcne Ba\u0308ume"
	spellings := []string{composed, decomposed, mixed}
	for _, set := range spellings {
		hash, _ := NewHasher().Hash(t.Context(), set)
		for _, typed := range append(spellings, "grune Baume") {
			if ok, err := NewHasher().Verify(t.Context(), hash, typed); err != nil || ok == (typed == "grune Baume") {
				t.Errorf("set as %+q and typed as %+q: %v, %v", set, typed, ok, err)
			}
		}
		// The first release verifies only what was typed.
		if v, _ := parse(hash); set != mixed && !v.matches(set) {
			t.Errorf("%+q was not hashed as it was typed", set)
		}
	}
}
