package redis

import (
	"bytes"
	"context"
	"net"
	"sync"
	"time"

	"github.com/alicebob/miniredis/v2"
	goredis "github.com/redis/go-redis/v9"
)

// expiryTick is how often the embedded store ages its keys, and so how early
// or late one can expire.
const expiryTick = 250 * time.Millisecond

// embedded is a Redis inside the process. It opens no port.
type embedded struct {
	single
	server *miniredis.Miniredis
	stop   context.CancelFunc

	mu     sync.Mutex // A dial after Close would start the server again.
	closed bool
}

func newEmbedded(opts *goredis.Options) *embedded {
	ctx, stop := context.WithCancel(context.Background())
	e := &embedded{server: miniredis.NewMiniRedis(), stop: stop}
	opts.Addr, opts.Dialer = "embedded", e.dial
	e.client = goredis.NewClient(opts)
	go e.age(ctx)
	return e
}

func (e *embedded) dial(context.Context, string, string) (net.Conn, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.closed {
		return nil, goredis.ErrClosed
	}
	conn, err := e.server.Dial()
	if err != nil {
		return nil, err
	}
	return &bufferedPipe{Conn: conn}, nil
}

// age makes lifetimes pass, which in miniredis they do not by themselves.
func (e *embedded) age(ctx context.Context) {
	ticker := time.NewTicker(expiryTick)
	defer ticker.Stop()
	for last := time.Now(); ; {
		select {
		case now := <-ticker.C:
			e.server.FastForward(now.Sub(last))
			last = now
		case <-ctx.Done():
			return
		}
	}
}

func (e *embedded) Close() error {
	e.mu.Lock()
	e.closed = true
	e.mu.Unlock()
	e.stop()
	defer e.server.Close()
	return e.single.Close()
}

// A bufferedPipe never blocks its writer. On a bare pipe a long pipeline would
// stall: the server cannot answer until the client has finished writing.
type bufferedPipe struct {
	net.Conn
	written chan struct{} // closed when the last write is through
}

func (p *bufferedPipe) Write(data []byte) (int, error) {
	data = bytes.Clone(data)
	previous, done := p.written, make(chan struct{})
	p.written = done
	go func() {
		defer close(done)
		if previous != nil {
			<-previous
		}
		if _, err := p.Conn.Write(data); err != nil {
			_ = p.Close() // The reader reports it.
		}
	}()
	return len(data), nil
}
