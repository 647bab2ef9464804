package released

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// unlisted are the routes that no router of a release lists.
var unlisted = []string{
	"GET /healthz", "GET /readyz",
	"GET " + scimRoot + "/ServiceProviderConfig", "GET " + scimRoot + "/Schemas", "GET " + scimRoot + "/ResourceTypes",
	"GET " + scimRoot + "/Schemas/urn:ietf:params:scim:schemas:core:2.0:User", "GET " + scimRoot + "/ResourceTypes/User",
	"GET " + scimRoot, "POST " + scimRoot + "/.search",
	"ANY " + scimRoot + "/Users", "POST " + scimRoot + "/Users/.search", "ANY " + scimRoot + "/Users/:scim-user",
	"ANY " + scimRoot + "/Groups", "POST " + scimRoot + "/Groups/.search", "ANY " + scimRoot + "/Groups/:scim-group",
}

func TestRoutesAreKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		old := startAlone(t, r.binary(t))
		listed := strings.Split(strings.TrimSpace(output(t, r.probe(t), "routes", old.ConfigFile)), "\n")
		// Behind these are the admin API, whose description is compared, and what is unlisted.
		listed = slices.DeleteFunc(listed, regexp.MustCompile(`^echo_| /(admin/v1|scim|static)/\*$`).MatchString)
		slices.Sort(listed)
		routes := slices.Concat(listed, unlisted)

		released := served(t, old, routes)
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			if !released[route+" is served"] && (method != "ANY" || !released["GET "+path+" is served"] && !released["POST "+path+" is served"]) {
				t.Errorf("the release does not answer %s, so this test cannot hold it", route)
			}
		}
		expectKept(t, released, served(t, startAlone(t, testenv.Binary(t)), routes),
			"POST /token is served", "POST /admin/users/:user/revoke is served", "PATCH "+scimRoot+"/Users/:scim-user is served")
	})
}

// served requests each route, with ids that exist.
func served(t *testing.T, p node, routes []string) facts {
	t.Helper()
	p.addUser("kim", `"groups": ["writers"]`)
	user, group := p.provision("lee")
	ids := strings.NewReplacer(":user", "kim", ":group", "writers", ":project", "docs", ":client", "wiki", ":id", "corp",
		":scim-user", user, ":scim-group", group, "*", "x")
	f, b := facts{}, p.Browser()
	for _, route := range routes {
		method, path, _ := strings.Cut(route, " ")
		methods := []string{method}
		if method == "ANY" {
			methods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"}
		}
		for _, method := range methods {
			if p.serves(b, method, ids.Replace(path)) {
				f.add("%s %s is served", method, path)
			}
		}
	}
	if p.Get(fmt.Sprintf("http://%s/metrics", p.Config.Metrics.Listen)).Status == http.StatusOK {
		f.add("GET /metrics is served")
	}
	return f
}

// serves sends an empty request as a signed-in admin. Any answer but "no such route" counts.
func (p node) serves(b *providertest.Browser, method, path string) bool {
	p.t.Helper()
	signOut := b.Get("/account").SignIn("diana").ExpectText("Sign out").Forms()[0]
	send := func(path string, form url.Values) *providertest.Reply {
		req := p.Request(method, p.Issuer+path, form)
		for _, cookie := range b.Jar.Cookies(req.URL) {
			req.AddCookie(cookie)
		}
		if strings.HasPrefix(path, scimRoot) {
			req.Header.Set("Authorization", "Bearer "+providertest.Secret)
		}
		return p.Do(req)
	}
	if method != http.MethodPost || !strings.HasPrefix(path, "/admin/") {
		status := send(path+"?client=wiki", nil).Status
		return status != http.StatusNotFound && status != http.StatusMethodNotAllowed
	}
	// The console wants a CSRF token even where it has no route. And a form that
	// names nothing may get a 404 too, but on the form's own page.
	reply, nowhere := send(path, signOut.Values), send("/admin/nowhere", signOut.Values).Expect(http.StatusNotFound)
	return reply.Status != http.StatusMethodNotAllowed && reply.Body != nowhere.Body
}

// Tests beside openapi.yaml hold it to the routes and the Go types of the admin API.
func TestAdminAPIIsKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		expectKept(t, described(t, startAlone(t, r.binary(t))), described(t, startAlone(t, testenv.Binary(t))),
			"GET /users takes the parameter search", "POST /clients takes .allow.users[] as [string]",
			"GET /users/{} 200 gives .memberships[].source as scim", "GET /keys 200 gives .items[].kid always")
	})
}

var pathID = regexp.MustCompile(`\{\w+\}`)

func described(t *testing.T, p node) facts {
	t.Helper()
	doc, err := openapi3.NewLoader().LoadFromData([]byte(p.admin("GET /openapi.yaml", "").Body))
	must(t, err)
	f := facts{}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + pathID.ReplaceAllString(path, "{}")
			for _, parameter := range operation.Parameters {
				f.add("%s takes the parameter %s", route, parameter.Value.Name)
			}
			if operation.RequestBody != nil {
				f.addContent(route+" takes ", operation.RequestBody.Value.Content, false)
			}
			for status, response := range operation.Responses.Map() {
				f.add("%s answers %s", route, status)
				f.addContent(route+" "+status+" gives ", response.Value.Content, true)
			}
		}
	}
	return f
}

func (f facts) addContent(at string, content openapi3.Content, reply bool) {
	for mediaType, media := range content {
		f.add("%s%s", at, mediaType)
		f.addSchema(at, media.Schema, reply)
	}
}

func (f facts) addSchema(at string, ref *openapi3.SchemaRef, reply bool) {
	if ref == nil {
		return
	}
	s := ref.Value
	if s.Type != nil {
		f.add("%s as %v", at, s.Type.Slice())
	}
	for _, value := range s.Enum {
		f.add("%s as %v", at, value)
	}
	for _, part := range slices.Concat(s.AllOf, s.OneOf) {
		f.addSchema(at, part, reply)
	}
	for name, property := range s.Properties {
		f.addSchema(at+"."+name, property, reply)
		// A reply must keep giving what it always gave, and a request must not need more.
		if required := slices.Contains(s.Required, name); required && reply {
			f.add("%s.%s always", at, name)
		} else if !required && !reply {
			f.add("%s.%s optionally", at, name)
		}
	}
	f.addSchema(at+"[]", s.Items, reply)
	f.addSchema(at+".*", s.AdditionalProperties.Schema, reply)
}
