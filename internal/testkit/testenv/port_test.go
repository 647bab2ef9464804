package testenv

import (
	"fmt"
	"net"
	"testing"
)

func TestPortIsGivenOnceAndCanBeListenedOn(t *testing.T) {
	port := FreePort(t)
	if claim(port) {
		t.Error("the port was claimed twice")
	}
	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port))
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
}
