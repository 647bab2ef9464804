package browser

import (
	"net/http"
	"strings"

	"github.com/gorilla/sessions"
)

const (
	noticePurpose = "notice"
	noticeSeconds = 60
	// maxNotice keeps the cookie under the 4 KB that browsers allow.
	maxNotice = 2000
)

// LeaveNotice carries a message across a redirect. It is sealed, so that no
// link can make a page say something of an attacker's choosing.
func (j *Jar) LeaveNotice(w http.ResponseWriter, message string) {
	if len(message) > maxNotice {
		message = strings.ToValidUTF8(message[:maxNotice], "") + "…"
	}
	j.setNotice(w, j.ring.Seal(noticePurpose, []byte(message)), noticeSeconds)
}

// TakeNotice returns the message of LeaveNotice, once.
func (j *Jar) TakeNotice(w http.ResponseWriter, r *http.Request) string {
	cookie, err := r.Cookie(j.noticeName())
	if err != nil {
		return ""
	}
	j.setNotice(w, "", -1)
	message, _ := j.ring.Open(noticePurpose, cookie.Value) // A forged one says nothing.
	return string(message)
}

func (j *Jar) noticeName() string { return j.name + "-notice" }

func (j *Jar) setNotice(w http.ResponseWriter, value string, maxAge int) {
	options := *j.cookies.Options
	options.MaxAge = maxAge
	http.SetCookie(w, sessions.NewCookie(j.noticeName(), value, &options))
}
