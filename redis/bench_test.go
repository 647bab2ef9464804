package redis_test

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
	"github.com/tenure-oidc/tenure/internal/testkit/redistest"
	"github.com/tenure-oidc/tenure/internal/testkit/storetest"
)

// BenchmarkReadAndCommit is the store's share of a token refresh.
func BenchmarkReadAndCommit(b *testing.B) {
	s := redistest.New(b)
	data := make([]byte, 200)
	var users atomic.Int32
	b.ReportAllocs()
	b.SetParallelism(16)
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		q := store.Query{Space: store.UserSpace(fmt.Sprint(users.Add(1))), Records: []string{"user", "grant", "chain"}, Head: true}
		for pb.Next() {
			res, err := s.Read(b.Context(), q)
			c := store.Change{Space: q.Space, ID: storetest.NewID(), Durable: true, Puts: []store.Put{{Name: "chain", Data: data, TTL: time.Hour}}}
			for i, r := range res.Records {
				c.Expect = append(c.Expect, store.Expectation{Name: q.Records[i], Version: r.Version})
			}
			if err == nil {
				err = s.Commit(b.Context(), c)
			}
			if err != nil {
				b.Error(err)
				return
			}
		}
	})
}
