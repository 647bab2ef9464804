package userimport_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tenure-oidc/tenure/internal/identity/userimport"
	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

func TestAHostileFileIsRefusedCheaplyAndBriefly(t *testing.T) {
	f := start(t, "")
	many := func(item string, size int) string { return strings.Repeat(item, size/len(item)) }
	const size, entry = 2 << 20, 900 << 10
	for _, tc := range []struct {
		file, want string
		problems   int
		// cost is in bytes allocated for each byte of the file.
		cost uint64
	}{
		{"[" + many("{},", size) + "{}]", "id: is missing", 100, 5},
		{many("{}\n", size), "id: is missing", 100, 5},
		{`{"users": [` + many("0,", size) + "0]}", "must be an object", 100, 5},
		{`{"realm": "a", "users": [` + many("{},", size) + "{}]}", "id: is missing", 100, 5},
		{`[` + many(`{"id":"a"},`, size) + "{}]", "is also the id", 100, 5},
		{many("\n", size) + "{}", "id: is missing", 1, 5},
		{"[{" + many(`"a":{`, size), "not JSON", 1, 6},
		{`{"id": "a", "authoritativeGroups": [` + many("{},", entry) + "{}]}", "needs a user and a client", 100, 5},
		{`{"id": "a", ` + many(`"name":0,`, entry) + `"x": 0}`, "a second time", 100, 5},
		{`{"id": "", ` + testenv.Numbered(`"k%d":0`, 50_000) + `}`, "id: is missing", 1, 8},
		{`{"id": "a", "name": "` + many("x", size) + `"}`, "over 1 MiB", 1, 5},
		{`{"id": "` + many("<", entry) + `", "authoritativeGroups": [` + many("{},", 1000) + `{}]}`, "shorten it", 100, 8},
		{`{"id": "a", "groups": [` + testenv.Numbered(`"%d"`, 50_001) + `]}`, "at most 50000", 1, 60},
		{`{"realm": "a", "users": [{"id": "a", "credentials": [` + many("{},", entry) + `{}]}]}`, "so many credentials", 1, 6},
		{`{"realm": "a", "users": [{"clientRoles": {"` + many("c", entry) + `": [` + many(`"",`, 3000) + `""]}}]}`, "id: is missing", 1, 15},
		{many(",", size), "no line names the columns", 1, 5},
		{"id\n" + many("a\n", size), "is also the id", 100, 5},
		{"user,client\n" + many(",a\n", size), "needs a user and a client", 100, 5},
		{"id\na\n" + many("\"\n\",", 4*size), "line 3: this entry is over 1 MiB", 1, 12},
	} {
		var report *userimport.Report
		var err error
		spent := testenv.Allocated(func() { report, err = f.run(tc.file, options{DryRun: true}) })
		if !errors.Is(err, userimport.ErrRefused) {
			t.Fatalf("%.40q: %v", tc.file, err)
		}
		cost, reply := spent/uint64(len(tc.file)), must(json.Marshal(report))
		if len(report.Problems) != tc.problems || !strings.Contains(fmt.Sprint(report.Problems), tc.want) || cost > tc.cost || len(reply) > 256<<10 {
			t.Errorf("%.40q cost %d a byte, and has %d problems in %d bytes: %.200s", tc.file, cost, len(report.Problems), len(reply), report.Problems[0])
		}
	}
}

func TestLossesAreListedInProportionToTheFile(t *testing.T) {
	f := start(t, "")
	report := f.imports(`{"realm": "a", "users": [{"id": "a"}, `+testenv.Numbered(`{"serviceAccountClientId": "%d"}`, 20_000)+`]}`, options{DryRun: true})
	if n := len(report.Losses); n > 4000 || !strings.Contains(report.Losses[n-1].Message, "more losses") {
		t.Errorf("%d losses end with %v", n, report.Losses[n-1])
	}
}

func BenchmarkRefuseEmptyObjects(b *testing.B) {
	file := []byte("[" + strings.Repeat("{},", 4_000_000) + "{}]")
	b.ReportAllocs()
	for b.Loop() {
		userimport.Read(file)
	}
}
