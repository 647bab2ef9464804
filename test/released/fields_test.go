package released

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"net/http"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/testkit/providertest"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// This finds the fields that libraries and maps write, which no tag of ours shows.
func TestFieldsOfProtocolRepliesAreKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		expectKept(t, replies(t, startAlone(t, r.binary(t))), replies(t, startAlone(t, testenv.Binary(t))),
			"discovery.token_endpoint is a string", "login: access token.roles[] is a string",
			"delegation: introspection.act.sub is a string", "feed.events[].id is a float64")
	})
}

func replies(t *testing.T, p node) facts {
	t.Helper()
	f := facts{}
	add := func(name string, reply *providertest.Reply) { f.addJSON(name, reply.JSON(), false) }
	issued := func(name string, reply *providertest.Reply) providertest.Tokens {
		tokens := reply.Tokens()
		add(name, reply)
		add(name+": introspection", p.Client("api").Introspect(tokens.Access))
		f.addJSON(name+": access token", providertest.Claims(t, tokens.Access), false)
		if tokens.ID != "" {
			f.addJSON(name+": ID token", providertest.Claims(t, tokens.ID), false)
		}
		return tokens
	}
	wiki, api := p.Client("wiki"), p.Client("api")
	login := issued("login", wiki.Redeem(wiki.Code(p.Browser(), "diana", "scope", everything, "grant_management_action", "create")))
	service := issued("credentials", api.Credentials())
	issued("delegation", api.Exchange(login.Access, "actor_token", service.Access, "actor_token_type", "urn:ietf:params:oauth:token-type:access_token"))
	add("userinfo", p.Userinfo(login.Access))
	add("refresh token: introspection", wiki.Introspect(login.Refresh))
	refreshed := issued("refresh", wiki.Refresh(login.Refresh))
	wiki.Revoke(refreshed.Refresh).Expect(http.StatusOK)
	add("error", wiki.Refresh(refreshed.Refresh))
	add("feed", p.feed())
	add("device", p.startDevice())
	add("pushed request", p.push("mail"))
	add("discovery", p.Get("/.well-known/openid-configuration"))
	add("keys", p.Get("/jwks"))
	add("history", p.admin("GET /audit?limit=500", ""))
	p.provision("lee")
	for _, path := range []string{"/ServiceProviderConfig", "/Schemas", "/ResourceTypes", "/Users", "/Groups", "/Users/nobody"} {
		add("SCIM "+path, p.scim("GET "+path, "", ""))
	}
	for _, command := range []string{"tokens tree diana", "sessions list diana", "users list", "keys list"} {
		f.addJSON("tenure "+command, p.command(command), false)
	}
	return f
}

// This finds the fields that are seldom written. A struct may move, grow or be
// renamed, as long as some struct still has all of its JSON names.
func TestFieldsOfGoStructsAreKept(t *testing.T) {
	eachRelease(t, func(t *testing.T, r release) {
		released, now := readStructs(t, r.dir), readStructs(t, today)
		if len(released) == 0 {
			t.Fatal("found no struct in the release")
		}
		for _, old := range released {
			lost := old.names
			for _, s := range now {
				has := s.withEmbedded(now, 3)
				rest := slices.DeleteFunc(slices.Clone(old.names), func(name string) bool { return has[name] })
				if len(rest) < len(lost) {
					lost = rest
				}
			}
			if len(lost) > 0 {
				t.Errorf("no struct has all the JSON fields of the release's at %s: the nearest lacks %q", old.at, lost)
			}
		}
	})
}

type structure struct {
	at, name        string
	names, embedded []string
}

func (s structure) withEmbedded(all []structure, depth int) facts {
	names := factsOf(s.names)
	for _, other := range all {
		if depth > 0 && slices.Contains(s.embedded, other.name) {
			maps.Copy(names, other.withEmbedded(all, depth-1))
		}
	}
	return names
}

// readStructs returns the structs of the product, without those of its tests and its demo.
func readStructs(t *testing.T, root string) (all []structure) {
	t.Helper()
	files := token.NewFileSet()
	skipped := []string{"test", "testdata", "testkit", "providertest", "demo", "node_modules"}
	must(t, filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || path == root:
			return err
		case entry.IsDir() && (entry.Name()[0] == '.' || slices.Contains(skipped, entry.Name())):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		names := map[ast.Expr]string{}
		for n := range ast.Preorder(file) {
			switch n := n.(type) {
			case *ast.TypeSpec:
				names[n.Type] = n.Name.Name
			case *ast.StructType:
				s := structure{at: strings.TrimPrefix(files.Position(n.Pos()).String(), root+"/"), name: names[n]}
				if s.read(n); len(s.names)+len(s.embedded) > 0 {
					all = append(all, s)
				}
			}
		}
		return nil
	}))
	return all
}

func (s *structure) read(n *ast.StructType) {
	for _, field := range n.Fields.List {
		name := ""
		if field.Tag != nil {
			name, _, _ = strings.Cut(reflect.StructTag(strings.Trim(field.Tag.Value, "`")).Get("json"), ",")
		}
		if name != "" && name != "-" {
			s.names = append(s.names, name)
		} else if name == "" && field.Names == nil {
			for part := range ast.Preorder(field.Type) {
				if id, ok := part.(*ast.Ident); ok {
					s.embedded = append(s.embedded, id.Name)
				}
			}
		}
	}
}
