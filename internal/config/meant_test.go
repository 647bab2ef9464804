package config_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/config"
)

const public = "issuer: https://id.example.com\nsecret: " + secret + "\n"

func TestWhatStandsInForASecretIsRefused(t *testing.T) {
	t.Setenv("Mixed1", "value")
	places := []string{
		"admin: {token: %q}", "admin: {tokens: [{name: a, token: %q}]}", "clients: [{id: a, secret: %q}]", "users: [{id: a, password: %q}]",
		"webhooks: [{id: a, url: 'https://a.example', events: [revoke], secret: %q}]",
		"upstreams: [{id: a, issuer: 'https://a.example', client_id: a, scim: {token: %q}}]",
	}
	for text, want := range map[string]string{
		"$TENURE_ADMIN_TOKEN": "write ${TENURE_ADMIN_TOKEN}", "$wiki_secret": "${wiki_secret}", "$PASSWORD": "${PASSWORD}", "$Mixed1": "${Mixed1}",
		"%WIKI_SECRET%": "${WIKI_SECRET}", "$(WIKI_SECRET)": "${WIKI_SECRET}", "$env:WIKI_SECRET": "${WIKI_SECRET}", "env:WIKI_SECRET": "${WIKI_SECRET}",
		"{WIKI_SECRET}": "${WIKI_SECRET}", "$${WIKI_SECRET}": "${WIKI_SECRET}", "TENURE_ADMIN_TOKEN": "${TENURE_ADMIN_TOKEN}",
		"{{ .Values.adminToken }}": "placeholder", "$(openssl rand -hex 32)": "placeholder", "<your admin token here>": "placeholder",
		"vault:secret/data/tenure#token": "placeholder", "ENC[AES256_GCM,data:abc,type:str]": "placeholder",
		"/run/secrets/admin_token": "path of a file", "file:///etc/tenure/token": "path of a file", "********************": "mask",
		"$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e": "is a hash",
	} {
		for _, place := range places {
			if found := mistakes(t, public+fmt.Sprintf(place, text)); len(found) != 1 || !strings.Contains(found[0].Message, want) {
				t.Errorf("%s in %s: got %v, want %q", text, place, found, want)
			}
		}
	}
	for _, text := range []string{"$kX9fQ2mZp7Lw3VbN8cRt5Yh", "$K9F2MZP7LW3VBN8CRT5YH", "/u3Jd9+Qm2x/Zk8Lw0Pq7Rs=", "%k3J_d9Qm2xZk8Lw0%", "exchange-me-8f3a9c2e71b4", "<k3J#d9Qm2xZk8Lw0>"} {
		for _, place := range places {
			if _, _, err := config.Parse([]byte(public + fmt.Sprintf(place, text))); err != nil {
				t.Errorf("%s could come from a generator, but: %v", text, err)
			}
		}
	}
}

func TestAMasterSecretThatWasNotMeantCanBeReplaced(t *testing.T) {
	const variable = "$TENURE_MASTER_SECRET_FOR_PRODUCTION"
	if found := mistakes(t, "issuer: https://a.example\nsecret: "+variable); !strings.Contains(found[0].Message, "previous_secrets") {
		t.Errorf("got %v", found)
	}
	if _, _, err := config.Parse([]byte(public + "previous_secrets: [" + variable + "]")); err != nil {
		t.Error(err)
	}
}

func TestDoubtfulNamesAndDurations(t *testing.T) {
	const (
		users  = "users: [{id: kim, email: kim@example.com, groups: [admins, site-ops, team-a, Engineering]}]\n"
		allow  = "clients: [{id: a, redirect_uris: ['https://a.example'], allow: %s}]"
		factor = "login: {second_factor_groups: %s}"
	)
	for _, c := range []struct{ place, value, want string }{
		{allow, "{groups: [engineering]}", `warning: there is no group "engineering" in this file: did you mean "Engineering"?`},
		{allow, "{groups: [amdins]}", `warning: there is no group "amdins" in this file: did you mean "admins"?`},
		{allow, "{users: [kmi]}", `warning: there is no user "kmi" in this file: did you mean "kim"?`},
		{allow, "{groups: ['admins, site-ops']}", `warning: "admins, site-ops" is read as one name`},
		{allow, "{groups: [CN=Ops,DC=com]}", `warning: "DC=com" is only a part`},
		{allow, "{groups: ['CN=Ops,DC=com', finance], users: [zoe]}", ""},
		{"clients: [{id: a, redirect_uris: [%s]}]", "'https://$HOST/cb'", `warning: "https://$HOST/cb" has $HOST, which nothing has filled in`},
		{"admin: {groups: %s}", "[Admins]", `warning: there is no group "Admins"`},
		{"projects: [{id: a, roles: {r: %s}}]", "{groups: [site_ops]}", `warning: there is no group "site_ops" in this file: did you mean "site-ops"?`},
		{factor, "[ADMINS, finance]", ""},
		{factor, "[admin]", `error: there is no group "admin" in this file, so nobody may need a second factor: did you mean "admins"?`},
		{factor, "[site_ops]", `error: there is no group "site_ops"`},
		{factor, "[admin, admins]", `warning: there is no group "admin"`},
		{factor, "[team-b]", `warning: there is no group "team-b"`},
		{factor, "['admins, site-ops']", `error: "admins, site-ops" is read as one group`},
		{factor, "['*']", `error: "*" has a *`},
		{factor, "[CN=Ops,DC=com]", `error: "DC=com" is only a part`},
		{factor, "[CN=Ops,OU=Groups]", `error: "OU=Groups" is only a part`},
		{factor, "[admins, ou=sales, ou=legal]", `warning: "ou=sales" is only a part`},
		{allow, "{}, access_expiry: {after: 3m}", "warning: the m in 3m means minutes: for months, write 3mo"},
		{"keys: {rotate_every: %s}", "6m", "warning: the m in 6m"},
		{"tokens: {access_ttl: %s}", "5m", ""},
		{"admin: {token: %s}", "change-me-before-going-live-0123456789", "error: is sample text"},
		{"upstreams: [{id: a, issuer: 'https://a.example', client_id: a, client_secret: %s}]", "$CORP_SECRET", "warning: is the name of a variable"},
	} {
		text, got := public+users+fmt.Sprintf(c.place, c.value), ""
		if _, warnings, err := config.Parse([]byte(text)); err != nil {
			got = "error: " + mistakes(t, text)[0].Message
		} else if len(warnings) > 0 {
			got = "warning: " + warnings[0].Message
		}
		if !strings.HasPrefix(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s in %s: got %q, want %q", c.value, c.place, got, c.want)
		}
	}
}

func TestOnlyASplitNameThatGivesAccessIsRefused(t *testing.T) {
	const file = public + "users: [{id: kim, groups: %[1]s}]\nadmin: {groups: %[1]s}"
	for groups, starts := range map[string]bool{"[ou=sales]": true, "[staff, ou=sales, ou=legal]": true, "[CN=Ops,OU=Groups]": false, "[OU=Ops,DC=com]": false} {
		if _, _, err := config.Parse(fmt.Appendf(nil, file, groups)); (err == nil) != starts {
			t.Errorf("%s: got %v", groups, err)
		}
	}
}

func TestTheFileNamesItsUsersByAnyLogin(t *testing.T) {
	cfg, _, err := config.Parse([]byte(public + `
users: [{id: Kim, email: k@example.com}]
clients: [{id: a, allow: {users: [kim, zoe]}}]
projects: [{id: a, roles: {r: {users: [K@example.com]}}}]`))
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(cfg.Clients[0].Allow.Users, cfg.Projects[0].Roles["r"].Users); got != "[Kim zoe] [Kim]" {
		t.Errorf("got %s", got)
	}
}
