package password

import (
	"errors"
	"strings"
	"testing"
)

func TestCommonPasswordsCannotBeChosen(t *testing.T) {
	for _, plain := range []string{
		"password", "Password123", "P@ssw0rd!", "P@ssw0rd2026!", "passwordpassword", "password1234", "12345678", "123456789", "1234567890", "12345678!",
		"987654321", "11111111", "abababab", "ääääääää", "qwertyuiop", "qwerty123", "asdfghjkl", "1q2w3e4r5t", "abcdefghij", "abcd1234", "iloveyou", "iloveyou1",
		"Summer2026", "letmein123", "welcome123", "trustno1", "changeme", "football", "sunshine", "admin123", "1234dragon",
		"Kim.Berg2026", "kim@example.com",
	} {
		if err := Choosable(plain, "kim.berg", "kim@example.com"); !errors.Is(err, ErrCommon) {
			t.Errorf("%q: got %v", plain, err)
		}
	}
}

func TestOtherPasswordsCanBeChosen(t *testing.T) {
	for _, plain := range []string{
		"correct horse", "a new password", "grüne Bäume 42", "kx9fj2mq", "83920174659", "dragon-8271-9346", "沙发上的猫喜欢晒太阳", strings.Repeat("long enough ", 85),
	} {
		if err := Choosable(plain, "kim.berg", ""); err != nil {
			t.Errorf("%q: %v", plain, err)
		}
	}
	if err := Choosable(""); err == nil || errors.Is(err, ErrCommon) {
		t.Errorf("an empty password: got %v", err)
	}
}
