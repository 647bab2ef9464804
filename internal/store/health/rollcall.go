package health

import (
	"context"
	"time"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A node that starts after a rollback remembers nothing to compare with. So where
// the server keeps only snapshots, nodes sign in when they start and sign out when
// they stop. A snapshot with nodes still signed in was taken while they worked,
// and what they wrote after it is lost, unless the server saved it as it stopped.

const (
	rollCallSpace  store.Space = "health"
	rollCallRecord string      = "roll-call"
)

type rollCall struct {
	Run   string `cbor:"1,keyasint"`
	Floor uint64 `cbor:"2,keyasint"` // An import brings the record along, but on a new floor.
	Nodes int    `cbor:"3,keyasint"`
}

func (m *Monitor) answerRollCall(ctx context.Context, run string) error {
	floor := m.feed.Head().Floor
	if run == "" || run == m.run && floor == m.floor {
		return nil
	}
	var unwatched bool
	err := m.changeRollCall(ctx, func(c *rollCall) {
		unwatched = m.run == "" && c.Run != run && c.Nodes > 0 && c.Floor == floor
		if c.Run != run || c.Floor != floor {
			c.Run, c.Nodes = run, 0
		}
		c.Floor, c.Nodes = floor, c.Nodes+1
	})
	if err != nil {
		return err
	}
	if m.run = run; unwatched && m.unposted == nil {
		m.unposted = &finding{outcome: Unknown}
	}
	return nil
}

func (m *Monitor) leaveRollCall(ctx context.Context) {
	m.passing.Lock()
	defer m.passing.Unlock()
	if m.run == "" {
		return
	}
	ctx, cancel := context.WithTimeout(store.Urgent(context.WithoutCancel(ctx)), time.Second)
	defer cancel()
	// A failure can only cause a needless warning.
	_ = m.changeRollCall(ctx, func(c *rollCall) {
		if c.Run == m.run {
			c.Nodes--
		}
	})
}

func (m *Monitor) changeRollCall(ctx context.Context, change func(*rollCall)) error {
	return m.db.Update(ctx, rollCallSpace, func(tx *store.Tx) error {
		var c rollCall
		_, err := tx.Get(ctx, rollCallRecord, &c)
		change(&c)
		tx.Put(rollCallRecord, c, store.Forever)
		return err
	})
}
