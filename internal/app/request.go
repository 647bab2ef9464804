package app

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/audit"
)

const requestIDHeader = "X-Request-Id"

var usableRequestID = regexp.MustCompile(`^[A-Za-z0-9._=-]{1,64}$`)

// Handler returns everything that the provider serves on its main address.
func (a *App) Handler() http.Handler { return http.HandlerFunc(a.serveHTTP) }

func (a *App) serveHTTP(w http.ResponseWriter, r *http.Request) {
	// Probes work at the root as well as under the issuer's path.
	path := strings.TrimPrefix(r.URL.Path, a.path)
	switch {
	case path == "/healthz" || r.URL.Path == "/healthz":
		probe(w, nil)
		return
	case path == "/readyz" || r.URL.Path == "/readyz":
		probe(w, a.ready(r.Context()))
		return
	}

	who := a.proxies.initiator(r)
	w.Header().Set(requestIDHeader, who.RequestID)
	ctx := audit.WithInitiator(r.Context(), who)
	if path == "/revocations" {
		// A long poll would hold up a shutdown.
		var cancel context.CancelFunc
		ctx, cancel = context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(a.draining, cancel)()
	}
	r = r.WithContext(ctx)

	debug := a.Core.Log.Enabled(ctx, slog.LevelDebug)
	if a.metrics == nil && !debug {
		a.web.ServeHTTP(w, r)
		return
	}
	start, recorder := time.Now(), &statusRecorder{w, http.StatusOK}
	a.web.ServeHTTP(recorder, r)
	took, endpoint := time.Since(start), endpointOf(path)
	if a.metrics != nil {
		a.metrics.Request(endpoint, recorder.status, took)
	}
	if debug {
		// Paths and queries are left out: some carry one-time links and tokens.
		a.Core.Log.DebugContext(ctx, "request",
			"method", r.Method, "endpoint", endpoint, "status", recorder.status, "took", took, "address", who.Address)
	}
}

// endpoints are the first parts of the paths served, the longer before the shorter.
var endpoints = []string{
	"token", "introspect", "userinfo", "authorize", "revocations", "revoke", "par", "device", "grants", "jwks", "session",
	".well-known", "login", "consent", "logout", "upstream", "account", "admin/v1", "admin", "scim", "static",
}

// endpointOf names a path with a word from a fixed set.
func endpointOf(path string) string {
	for _, name := range endpoints {
		if strings.HasPrefix(strings.TrimPrefix(path, "/"), name) {
			return name
		}
	}
	return "other"
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (r *statusRecorder) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

// Unwrap is for http.ResponseController.
func (r *statusRecorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

// proxies are the networks whose forwarding headers are believed.
type proxies []netip.Prefix

func (p proxies) trust(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// initiator says where a request came from. Who sent it is known only later.
func (p proxies) initiator(r *http.Request) audit.Initiator {
	who := audit.Initiator{Agent: r.UserAgent()}
	address := parseAddress(r.RemoteAddr)
	if p.trust(address) {
		address = p.client(address, r.Header.Values("X-Forwarded-For"))
		if id := r.Header.Get(requestIDHeader); usableRequestID.MatchString(id) {
			who.RequestID = id
		}
	}
	if address.IsValid() {
		who.Address = address.String()
	}
	if who.RequestID == "" {
		var id [8]byte
		binary.BigEndian.PutUint64(id[:], rand.Uint64()) //nolint:gosec // It ties log lines together, and is no secret.
		who.RequestID = hex.EncodeToString(id[:])
	}
	return who
}

// client follows X-Forwarded-For from the right, for as long as a trusted proxy
// wrote it. Whatever lies further left is the client's own claim.
func (p proxies) client(address netip.Addr, headers []string) netip.Addr {
	for _, hop := range slices.Backward(strings.Split(strings.Join(headers, ","), ",")) {
		next := parseAddress(strings.TrimSpace(hop))
		if !p.trust(address) || !next.IsValid() {
			break
		}
		address = next
	}
	return address
}

// parseAddress takes an address with or without a port.
func parseAddress(text string) netip.Addr {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	address, _ := netip.ParseAddr(text) // The zero Addr stands for none.
	return address.Unmap().WithZone("")
}
