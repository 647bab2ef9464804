package userimport_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestAHashInThePasswordColumnIsAHash(t *testing.T) {
	const hash, hex = "$2b$04$abcdefghijklmnopqrstuujydOTSfIH/d5oUHpsygqV5X9xJLQc6e", "5f4dcc3b5aa765d61d8327deb882cf99"
	f := start(t, "")
	report := f.imports("id,password,plain_password\nzoe,"+hash+",\nkim,"+hash+",\nulf,,"+hex, options{})
	f.equal(fmt.Sprint(report.Warnings), "[line 2: the field password holds hashes, which are imported as password_hash]")
	for login, works := range map[[2]string]bool{{"zoe", hash}: false, {"kim", "correct horse"}: true, {"ulf", hex}: true} {
		if _, err := f.App.Core.People.Authenticate(t.Context(), login[0], login[1]); (err == nil) != works {
			t.Errorf("signing in with %q: %v", login, err)
		}
	}
}

func TestADistinguishedNameIsOneGroup(t *testing.T) {
	const ops, sales = "CN=Ops,OU=Groups,DC=example,DC=com", `CN=Sales\, EMEA,DC=example,DC=com`
	f := start(t, "")
	for i, between := range []string{";", ",", ", ", " ", "|", "\n"} {
		f.imports(fmt.Sprintf("uid,memberOf\none%d,\"%s\"\ntwo%[1]d,\"%[2]s%s%s\"\n", i, ops, between, sales), options{})
		for id, want := range map[string]string{"one": ops, "two": ops + "+" + sales} {
			f.equal(strings.Join(must(f.App.Core.People.User(t.Context(), fmt.Sprint(id, i))).Written().Groups, "+"), want)
		}
	}
}

func TestANewGroupThatComesCloseToAnotherIsNamed(t *testing.T) {
	f := start(t, "clients: [{id: wiki, allow: {groups: [readers]}}]")
	f.imports("id,groups\nann,finance;team1", options{})
	report := f.imports("id,groups\nzoe,WRITERS;team2\nkim,WRITERS;fiannce\nulf,Readers;legal\neva,Legal\nivo,legal.", options{DryRun: true})
	f.equal(fmt.Sprint(report.Warnings), `[line 2: user "zoe": "WRITERS" is a new group: did you mean "writers"? `+
		`line 3: user "kim": "fiannce" is a new group: did you mean "finance"? `+
		`line 4: user "ulf": "Readers" is a new group: did you mean "readers"? `+
		`line 5: user "eva": "Legal" is a new group: did you mean "legal"? `+
		`line 6: user "ivo": "legal." is a new group: did you mean "legal"?]`)
}

func TestWarningsAreCapped(t *testing.T) {
	var groups []string
	for i := range 130 {
		groups = append(groups, fmt.Sprintf("G%d;g%[1]d", i))
	}
	warnings := start(t, "").imports("id,groups\nzoe,"+strings.Join(groups, ";"), options{DryRun: true}).Warnings
	if len(warnings) != 101 || warnings[100].Message != "30 more warnings are not listed" {
		t.Errorf("got %d warnings, the last being %v", len(warnings), warnings[len(warnings)-1])
	}
}

func TestAnAccessRecordNamesItsUserByAnyLogin(t *testing.T) {
	f := start(t, "")
	f.imports(`{"users": [{"id": "7f3a", "username": "zoe"}], "access": [
		{"user": "Zoe", "client": "wiki", "last_used": "2025-01-01"}, {"user": "Bob@example.com", "client": "wiki", "last_used": "2025-01-01"}]}`, options{})
	for _, id := range []string{"7f3a", "bob"} {
		f.equal(f.access(id), "[{wiki 2025-01-01T00:00:00Z 2025-01-01T00:00:00Z}]")
	}
}
