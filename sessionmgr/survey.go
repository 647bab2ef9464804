package sessionmgr

import (
	"context"
	"slices"

	"github.com/tenure-oidc/tenure/internal/store"
)

// A survey is a user's whole index, sorted by kind, with the records fetched.
// Listing and sweeping need it; no protocol request does.
type survey struct {
	logins  []string
	grants  []string
	visits  []string
	handles []string
	// chains holds each grant's members, and omitted counts the opaque access
	// tokens among them whose records were left unread.
	chains  map[string][]string
	omitted map[string]int
}

// maxListed bounds the opaque access tokens that are read for one grant.
const maxListed = 200

// withSurvey runs fn on a transaction that has read all of a user's space.
func (m *Manager) withSurvey(ctx context.Context, user string, fn func(*userTx, *survey) error) error {
	q := store.Query{Records: []string{rosterName}, Ranges: []store.Range{everything("")}}
	return m.transact(ctx, user, q, func(utx *userTx) error {
		utx.tx.Relax()
		s := utx.survey()
		if utx.err != nil {
			return utx.err
		}
		return fn(utx, s)
	})
}

func (utx *userTx) survey() *survey {
	s := &survey{chains: map[string][]string{}, omitted: map[string]int{}}
	var names []string
	for _, client := range utx.roster().Clients {
		names = append(names, sessionName(client))
	}
	listed := map[string]int{}
	for _, member := range slices.Backward(utx.allMembers("")) {
		switch member[0] {
		case kindLogin:
			s.logins = append(s.logins, member)
		case kindGrant:
			s.grants = append(s.grants, member)
		case kindVisit:
			s.visits = append(s.visits, member)
		case kindHandle:
			s.handles = append(s.handles, member)
		case kindChain:
			grantID, _, _ := parseChainMember(member)
			if isBranchOf(grantID, idOf(member)) {
				if listed[grantID]++; listed[grantID] > maxListed {
					s.omitted[grantID]++
					continue
				}
			}
			s.chains[grantID] = append(s.chains[grantID], member)
		}
		names = append(names, store.Named(member))
	}
	slices.Sort(names)
	for batch := range slices.Chunk(slices.Compact(names), 1000) {
		utx.do(func() error { return utx.tx.Fetch(utx.ctx, records(batch...)) })
	}
	return s
}
