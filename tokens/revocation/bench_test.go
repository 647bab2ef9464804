package revocation_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"strconv"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/tokens"
	"github.com/tenure-oidc/tenure/tokens/revocation"
)

// A population has a user for every five events, however many those are.
type population struct {
	*rand.Rand
	users int
}

func (p population) pick(prefix string, n int) string { return prefix + strconv.Itoa(p.IntN(n)) }
func (p population) unique() string                   { return fmt.Sprintf("%016x", p.Uint64()) }

// selectors draws from the shapes that the provider emits, logouts foremost.
func (p population) selectors() revocation.Selectors {
	s := revocation.Selectors{UserID: p.pick("user", p.users)}
	switch n := p.IntN(1000); {
	case n < 450:
		s.SessionID = p.unique()
	case n < 650:
		s.LineageID = p.unique() + ".0"
	case n < 750:
		s.AccessTokenID = p.unique()
	case n < 850:
		s.ConsumerID = p.pick("client", 200)
	case n < 900:
		s.AuditID = p.unique() + ".0"
	case n < 930:
		s.ProjectID, s.RoleID = p.pick("project", 20), p.pick("role", 50)
	case n < 960:
		s.GroupID = p.pick("group", 500)
	case n < 980:
		// All of the user's tokens.
	case n < 990:
		s = revocation.Selectors{ConsumerID: p.pick("retired", 200)}
	default:
		s = revocation.Selectors{ProjectID: p.pick("retired", 20)}
	}
	return s
}

func (p population) token() *tokens.Token {
	return &tokens.Token{
		Path: tokens.Path{{Chain: p.unique(), Position: 3}, {Chain: p.unique()}},
		User: p.pick("user", p.users), Domain: "default", SessionID: p.unique(),
		Groups: []string{p.pick("group", 500), p.pick("group", 500), p.pick("group", 500)},
		Origin: tokens.Origin{
			Client: p.pick("client", 200), Grant: p.unique(),
			Project: p.pick("project", 20), ProjectDomain: "default", Roles: []string{p.pick("role", 50), p.pick("role", 50)},
		},
	}
}

// BenchmarkMatch checks 65,536 tokens in turn, so that no probe stays cached.
// All are older than every event, which leaves the index no short cut.
func BenchmarkMatch(b *testing.B) {
	for _, n := range []int{1_000, 1_000_000} {
		b.Run(fmt.Sprintf("events=%d", n), func(b *testing.B) {
			p := population{rand.New(rand.NewPCG(1, 0)), n / 5}
			now, before := time.Now(), heapInUse()
			index := revocation.NewIndex()
			for id := range uint64(n) {
				index.Add(revocation.Event{ID: id + 1, IssuedBefore: now, RevokedAt: now, Selectors: p.selectors()})
			}
			size := heapInUse() - before
			checked := make([]*tokens.Token, 1<<16)
			for i := range checked {
				checked[i] = p.token()
			}
			runtime.GC()
			i, refused := 0, 0
			for ; b.Loop(); i++ {
				if _, revoked := index.Match(checked[i%len(checked)]); revoked {
					refused++
				}
			}
			b.ReportMetric(size/float64(n), "B/event")
			b.ReportMetric(100*float64(refused)/float64(i), "%revoked")
		})
	}
}

func heapInUse() float64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
