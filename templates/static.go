package templates

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"mime"
	"net/http"
	"path"
	"strings"
	"time"
)

// StaticPath is where, below the issuer, [Renderer.ServeStatic] belongs.
const StaticPath = "/static/"

type asset struct {
	body    []byte
	version string
}

func (r *Renderer) addAsset(name string, body []byte) {
	sum := sha256.Sum256(body)
	r.assets[name] = &asset{body, hex.EncodeToString(sum[:6])}
}

func (r *Renderer) staticURL(name string) (string, error) {
	a, ok := r.assets[name]
	if !ok {
		return "", fmt.Errorf("there is no static file %s", name)
	}
	return r.base + StaticPath + name + "?v=" + a.version, nil
}

// ServeStatic answers a request for a static file, whose path is unstripped.
func (r *Renderer) ServeStatic(w http.ResponseWriter, req *http.Request) {
	name := strings.TrimPrefix(req.URL.EscapedPath(), r.base+StaticPath)
	a, ok := r.assets[name]
	if !ok {
		http.NotFound(w, req)
		return
	}
	h := w.Header()
	// During an upgrade, a page from one node may ask another for a version it lacks.
	h.Set("Cache-Control", "no-cache")
	if req.URL.Query().Get("v") == a.version {
		h.Set("Cache-Control", "public, max-age=31536000, immutable")
	}
	h.Set("ETag", `"`+a.version+`"`)
	h.Set("Content-Type", mime.TypeByExtension(path.Ext(name)))
	h.Set("X-Content-Type-Options", "nosniff")
	// An SVG logo that is opened on its own must not run scripts on this origin.
	h.Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox")
	http.ServeContent(w, req, name, time.Time{}, bytes.NewReader(a.body))
}
