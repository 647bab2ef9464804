//go:build linux

package fault

import (
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
)

// brief settings make everything expire many times over in a soak.
const brief = `
tokens: {code_ttl: 5s, access_ttl: 5s, refresh_ttl: 15s, refresh_grace: 2s}
login: {ttl: 30s, recent: 10s}
revocation: {expiration_buffer: 5s}
audit: {log: "off", history: 1000}`

// TestSoak runs the traffic without faults, and compares the memory in the last
// third of the time with that in the second. The first is for filling up.
func TestSoak(t *testing.T) {
	setting := os.Getenv("TENURE_SOAK")
	if setting == "" {
		t.Skip("set TENURE_SOAK to a duration, such as 10m")
	}
	duration, err := time.ParseDuration(setting)
	if err != nil {
		t.Fatal(err)
	}
	const samples, shownEvery, mostGrowth = 600, 30, 1.1
	server := redistest.Start(t)
	d := deploy(t, server.URL(), brief)
	names := [...]string{"node 0", "node 1", "Redis"}
	var means [3][len(names)]float64
	requests := 0
	d.runTraffic(func() {
		for i := range samples {
			time.Sleep(duration / samples)
			ops := d.history.take()
			requests += len(ops)
			for _, o := range ops {
				if o.outcome != accepted && o.outcome != denied {
					t.Error(o)
				}
			}
			now := [...]float64{resident(t, d.node(0).Process.Pid), resident(t, d.node(1).Process.Pid), float64(server.Memory()) / (1 << 20)}
			if (i+1)%shownEvery == 0 {
				t.Logf("%6s %8d requests; nodes %.1f and %.1f MiB; Redis %.2f MiB in %v keys",
					(duration / samples * time.Duration(i+1)).Round(time.Second), requests, now[0], now[1], now[2], server.Do("dbsize"))
			}
			for j, size := range now {
				means[3*i/samples][j] += size * 3 / samples
			}
		}
	})
	for j, name := range names {
		t.Logf("%s: a mean of %.2f, %.2f and %.2f MiB in each third", name, means[0][j], means[1][j], means[2][j])
		if means[2][j] > mostGrowth*means[1][j] {
			t.Errorf("the memory of %s is still growing", name)
		}
	}
}

// resident returns a process's resident memory in MiB.
func resident(t *testing.T, pid int) float64 {
	t.Helper()
	var total, pages int
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	if err == nil {
		_, err = fmt.Sscan(string(statm), &total, &pages)
	}
	if err != nil {
		t.Fatal(err)
	}
	return float64(pages*os.Getpagesize()) / (1 << 20)
}
