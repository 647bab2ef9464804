package redistest

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/testkit/testenv"
)

// Options shape a Sentinel set or a cluster.
type Options struct {
	// Replicas is the number for each master.
	Replicas int
	// DownAfter is the silence that starts a failover. The default is long
	// enough for a busy machine not to cause one.
	DownAfter time.Duration
	// Config is more lines of redis.conf for the servers that hold data.
	Config []string
}

func (o Options) downAfter() int64 {
	if o.DownAfter == 0 {
		return time.Minute.Milliseconds()
	}
	return o.DownAfter.Milliseconds()
}

// A Group is servers that work together.
type Group struct {
	Servers   []*Server // those that hold data, the first masters first
	Sentinels []*Server
}

// MasterName is what the Sentinels call their master.
const MasterName = "tenure"

// URL returns the URL of the group.
func (g *Group) URL() string {
	if len(g.Sentinels) > 0 {
		return "redis+sentinel://" + addrs(g.Sentinels) + "/" + MasterName
	}
	return "redis+cluster://" + addrs(g.Servers)
}

func addrs(servers []*Server) string {
	var list []string
	for _, s := range servers {
		list = append(list, s.Addr)
	}
	return strings.Join(list, ",")
}

// StartSentinel runs a master, its replicas and one Sentinel until the test ends.
func StartSentinel(t testing.TB, o Options) *Group {
	t.Helper()
	testenv.Slow(t, "waits for Sentinels to agree")
	master := Start(t, o.Config...)
	g := &Group{Servers: []*Server{master}}
	for range o.Replicas {
		g.Servers = append(g.Servers, master.StartReplica(o.Config...))
	}
	sentinel := StartSentinelOnly(t,
		fmt.Sprintf("sentinel monitor %s 127.0.0.1 %d 1", MasterName, master.port),
		fmt.Sprintf("sentinel down-after-milliseconds %s %d", MasterName, o.downAfter()),
		fmt.Sprintf("sentinel failover-timeout %s 5000", MasterName),
	)
	g.Sentinels = []*Server{sentinel}
	testenv.Eventually(t, func() error {
		known := fmt.Sprint(sentinel.Do("sentinel", "replicas", MasterName))
		if n := strings.Count(known, "master-link-status ok"); n != o.Replicas {
			return fmt.Errorf("the Sentinel knows %d replicas", n)
		}
		return nil
	})
	return g
}

// Failover has Sentinel begin to replace a master that is well.
func (g *Group) Failover() {
	sentinel := g.Sentinels[0]
	sentinel.t.Helper()
	testenv.Eventually(sentinel.t, func() error {
		return sentinel.Client.Do(context.Background(), "sentinel", "failover", MasterName).Err()
	})
}

// StartSentinelOnly runs a Sentinel with the given lines of sentinel.conf.
func StartSentinelOnly(t testing.TB, config ...string) *Server {
	t.Helper()
	return start(t, config, "--sentinel")
}

const clusterMasters, clusterSlots = 3, 16384

// StartCluster runs three masters and their replicas until the test ends.
// Server i+3 is a replica of server i.
func StartCluster(t testing.TB, o Options) *Group {
	t.Helper()
	testenv.Slow(t, "waits for a cluster to form")
	g := new(Group)
	for i := range clusterMasters * (1 + o.Replicas) {
		bus := testenv.FreePort(t)
		s := Start(t, append([]string{
			"cluster-enabled yes", "cluster-require-full-coverage no", "cluster-replica-validity-factor 0",
			"cluster-allow-replica-migration no",
			fmt.Sprint("cluster-port ", bus), fmt.Sprint("cluster-node-timeout ", o.downAfter()),
		}, o.Config...)...)
		s.Do("cluster", "set-config-epoch", i+1)
		if i < clusterMasters {
			s.Do("cluster", "addslotsrange", i*clusterSlots/clusterMasters, (i+1)*clusterSlots/clusterMasters-1)
		}
		for _, earlier := range g.Servers {
			earlier.Do("cluster", "meet", "127.0.0.1", s.port, bus)
		}
		g.Servers = append(g.Servers, s)
	}
	for i, replica := range g.Servers[clusterMasters:] {
		master := g.Servers[i%clusterMasters].ID()
		testenv.Eventually(t, func() error { return replica.Client.ClusterReplicate(context.Background(), master).Err() })
	}
	for i, replica := range g.Servers[clusterMasters:] {
		g.Servers[i%clusterMasters].AwaitReplica(replica)
	}
	for _, s := range g.Servers {
		s.AwaitCluster(clusterMasters * o.Replicas)
	}
	return g
}

// AwaitCluster waits until the server sees all slots served, and so many replicas.
func (s *Server) AwaitCluster(replicas int) {
	s.t.Helper()
	testenv.Eventually(s.t, func() error {
		view := fmt.Sprint(s.Do("cluster", "info"), s.Do("cluster", "nodes"))
		if !strings.Contains(view, "cluster_state:ok") || !strings.Contains(view, fmt.Sprint("cluster_slots_ok:", clusterSlots)) ||
			strings.Count(view, "slave ") != replicas {
			return fmt.Errorf("the cluster has not formed:\n%s", view)
		}
		return nil
	})
}

// ID returns the server's name in its cluster.
func (s *Server) ID() string { return fmt.Sprint(s.Do("cluster", "myid")) }
