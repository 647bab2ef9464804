package testenv

import (
	"fmt"
	"math/rand/v2"
	"net"
	"sync"
	"testing"
)

// claims keeps the sockets of claim open until the process ends.
var claims sync.Map

// FreePort returns a loopback port that nothing listens on, and that no other
// test is given while this process runs, even in another package. It lies below
// the ephemeral range, so no outgoing connection takes it either.
func FreePort(t testing.TB) int {
	t.Helper()
	const first, count = 12000, 20000
	for range 1000 {
		if port := first + rand.IntN(count); claim(port) {
			return port
		}
	}
	t.Fatal("found no free port")
	return 0
}

// claim takes the UDP port of the same number, as a lock that all processes see.
func claim(port int) bool {
	addr := fmt.Sprint("127.0.0.1:", port)
	lock, err := net.ListenPacket("udp", addr)
	if err != nil {
		return false
	}
	claims.Store(port, lock)
	// A child that forked now would keep the probe listening until it execs.
	defer pauseForks()()
	probe, err := net.Listen("tcp", addr)
	return err == nil && probe.Close() == nil
}
