package cli

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/internal/admin"
	"github.com/tenure-oidc/tenure/internal/config"
	"github.com/tenure-oidc/tenure/internal/identity/userimport"
)

const (
	envURL   = "TENURE_URL"
	envToken = "TENURE_ADMIN_TOKEN"
	apiPath  = "/admin/v1"
	// patience is how long a reply may take: as long as the provider allows itself.
	patience = 5 * time.Minute
)

// A server is where requests go.
type server struct {
	issuer string
	token  string
}

// connect finds the provider. Flags come first, then a file that --config names,
// then the environment, and last tenure.yaml.
func (c *invocation) connect() (s *server, err error) {
	if c.server != nil {
		return c.server, nil
	}
	s = &server{issuer: c.flag("url"), token: c.flag("token")}
	if s.token == "-" {
		if s.token, err = readSecret(c.cmd, c.in, "admin token"); err != nil {
			return nil, err
		}
	}
	named := c.cmd.Flag("config").Changed
	if !named {
		s.issuer, s.token = cmp.Or(s.issuer, os.Getenv(envURL)), cmp.Or(s.token, os.Getenv(envToken))
	}
	if s.issuer == "" || s.token == "" {
		if err := s.fillFrom(c.flag("config"), named); err != nil {
			return nil, err
		}
	}
	s.issuer, s.token = strings.TrimSuffix(strings.TrimRight(s.issuer, "/"), apiPath), strings.TrimSpace(s.token)
	if u, err := url.Parse(s.issuer); err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery+u.Fragment != "" {
		return nil, c.usage("the URL must be the provider's issuer, such as http://127.0.0.1:9400")
	}
	c.server = s
	return s, nil
}

func (s *server) fillFrom(file string, named bool) error {
	hint := "give --token, or set " + envToken
	if s.issuer == "" {
		hint = "give --url and --token, or set " + envURL + " and " + envToken
	}
	if _, err := os.Stat(file); errors.Is(err, os.ErrNotExist) && !named {
		return exitError{fmt.Errorf("there is no %s here: name the provider's settings with --config, or %s", file, hint), exitUsage}
	}
	cfg, _, err := config.Load(file)
	if err != nil {
		return fmt.Errorf("%w\nTo do without the file, %s", err, hint)
	}
	s.issuer, s.token = cmp.Or(s.issuer, cfg.Issuer), cmp.Or(s.token, cfg.Admin.Token)
	if s.token == "" && len(cfg.Admin.Tokens) == 1 { // Of several, picking one would act in someone's name.
		s.token = cfg.Admin.Tokens[0].Token
	}
	if s.token = cmp.Or(s.token, os.Getenv(envToken)); s.token == "" {
		return exitError{fmt.Errorf("%s has no admin.token: give --token, or set %s", file, envToken), exitUsage}
	}
	return nil
}

// path fills each %s of a route with an id.
func path(route string, ids ...string) string {
	escaped := make([]any, len(ids))
	for i, id := range ids {
		escaped[i] = url.PathEscape(id)
	}
	return fmt.Sprintf(route, escaped...)
}

// A problem is the API's refusal.
type problem struct {
	Status int                `json:"status"`
	Detail string             `json:"detail"`
	Report *userimport.Report `json:"report"`
	Lapses *admin.Lapses      `json:"lapses"`
}

func (p *problem) Error() string {
	if p.Status == http.StatusUnauthorized {
		return "the provider does not know this admin token: check --token, " + envToken + " or admin.token in the settings"
	}
	return plain(p.Detail)
}

// send makes a request and returns the body of its reply. A body of bytes is sent as it is, and any other as JSON.
func (c *invocation) send(method, target string, body any) ([]byte, error) {
	s, err := c.connect()
	if err != nil {
		return nil, err
	}
	data, isRaw := body.([]byte)
	if !isRaw && body != nil {
		if data, err = json.Marshal(body); err != nil {
			return nil, err
		}
	}
	req, err := http.NewRequestWithContext(c.cmd.Context(), method, s.issuer+apiPath+c.keepingAdmin(target), bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+s.token)
	req.Header.Set("User-Agent", "tenure")
	if !isRaw && body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	// Following a redirect would turn a revocation into a GET, and report success.
	client := http.Client{Timeout: patience, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	res, err := client.Do(req)
	if untrusted, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return nil, fmt.Errorf("%s: %w\nTo trust an authority of your own, name its certificate in SSL_CERT_FILE", s.issuer, untrusted)
	}
	if err != nil {
		return nil, exitError{fmt.Errorf("no answer from %s: %w\nIs 'tenure serve' running there?", s.issuer, errors.Unwrap(err)), exitUnavailable}
	}
	defer res.Body.Close()
	if data, err = io.ReadAll(res.Body); err != nil {
		return nil, exitError{fmt.Errorf("the answer from %s broke off: %w", s.issuer, err), exitUnavailable}
	}
	for _, escaped := range res.Header.Values(admin.WarningHeader) {
		warning, _ := url.PathUnescape(escaped)
		c.warn([]string{warning})
	}
	return data, s.refusal(res, data)
}

// refusal returns the error that a reply stands for, if any.
func (s *server) refusal(res *http.Response, body []byte) error {
	kind, _, _ := strings.Cut(res.Header.Get("Content-Type"), ";")
	var p problem
	switch {
	case res.StatusCode == http.StatusNoContent, res.StatusCode/100 == 2 && (kind == "application/json" || kind == "text/csv"):
		return nil
	case kind == "application/problem+json" && json.Unmarshal(body, &p) == nil:
		return &p
	case res.StatusCode >= http.StatusInternalServerError:
		return exitError{fmt.Errorf("%s answered with status %d", s.issuer, res.StatusCode), exitUnavailable}
	}
	return fmt.Errorf("%s answered with status %d, and not as the admin API does: the URL must be the issuer, with its path", s.issuer, res.StatusCode)
}

// fetch makes a request and decodes its reply.
func fetch[T any](c *invocation, method, target string, body any) (reply T, err error) {
	data, err := c.send(method, target, body)
	if err != nil {
		return reply, err
	}
	if err := json.Unmarshal(data, &reply); err != nil {
		return reply, fmt.Errorf("the answer cannot be read: %w", err)
	}
	return reply, nil
}
