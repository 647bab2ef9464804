package sessionmgr

import (
	"context"
	"strings"
	"time"

	"github.com/tenure-oidc/tenure/accessexpiry"
	"github.com/tenure-oidc/tenure/internal/store"
)

// lapsingIndex, in the sweep's space, lists "rank user NUL client" by the time of the lapse.
// Only reviews write it, so a sign-in leaves its member behind, and readers drop that.
const lapsingIndex = "lapsing"

func (utx *userTx) listAsLapsing(client string, at time.Time) {
	utx.elsewhere(sweepSpace, func(tx *store.Tx) {
		tx.Trim(lapsingIndex, store.Rank(time.Time{}), store.Rank(utx.now))
		tx.Add(lapsingIndex, store.Rank(at)+utx.user+"\x00"+client, at.Sub(utx.now)+indexMargin)
	})
}

// LapsingAccess returns a page of the access that the sweep has found about to lapse, at
// any client, soonest first, and the cursor of the next page, if there is one.
func (m *Manager) LapsingAccess(ctx context.Context, cursor string, limit int) ([]accessexpiry.Entry, string, error) {
	return listPage(ctx, m, sweepSpace, lapsingIndex, cursor, limit, m.stillLapsing)
}

func (m *Manager) stillLapsing(ctx context.Context, member string) (entry *accessexpiry.Entry, err error) {
	at, rest := store.CutRank(member)
	user, client, _ := strings.Cut(rest, "\x00")
	err = m.transact(store.Urgent(ctx), user, records(sessionName(client)), func(utx *userTx) error {
		entry = utx.entry(client)
		switch {
		case entry == nil || utx.account() == nil || store.Rank(entry.LapsesAt) != store.Rank(at) || utx.now.After(at):
			entry = nil
			utx.elsewhere(sweepSpace, func(tx *store.Tx) { tx.Remove(lapsingIndex, member) })
		case entry.Status != accessexpiry.Lapsing || utx.judgeUser() != "":
			entry = nil // Something else keeps the user out, and may be lifted in time.
		}
		return nil
	})
	return entry, err
}
