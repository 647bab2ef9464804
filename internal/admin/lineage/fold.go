package lineage

import (
	"slices"

	"github.com/tenure-oidc/tenure/tokens"
)

// Fold turns each long run of rotations below n into one node, and returns n.
// The last two tokens of a chain stay, and so does every branch that holds
// something valid or exchanged: it moves up to the node that stands for its parent.
func (n *Node) Fold() *Node {
	const minRun = 3
	for i, child := range n.Children {
		var run []*Node
		for next := child; next.foldable(); next = next.successor() {
			run = append(run, next)
		}
		if folded := merge(run); folded.Count >= minRun && len(run) > 1 {
			n.Children[i] = folded
		}
		n.Children[i].Fold()
	}
	return n
}

func (n *Node) successor() *Node {
	if last := len(n.Children) - 1; last >= 0 && n.Children[last].at.Chain == n.at.Chain {
		return n.Children[last]
	}
	return nil
}

func (n *Node) foldable() bool {
	return n.Type == tokens.RefreshToken && !n.valid() && n.successor() != nil && n.successor().successor() != nil
}

func (n *Node) valid() bool { return n.State != nil && n.Active }

func merge(run []*Node) *Node {
	folded := &Node{Kind: Rotations, Type: tokens.RefreshToken}
	if len(run) == 0 {
		return folded
	}
	folded.ID, folded.Key, folded.at = run[0].ID, run[0].Key, run[0].at
	for _, n := range run {
		folded.Count += max(n.Count, 1)
		folded.Unstored = folded.Unstored || n.Unstored
		for _, branch := range n.Children[:len(n.Children)-1] {
			if slices.ContainsFunc(slices.Collect(branch.All()), func(n *Node) bool { return n.valid() || n.Exchanged }) {
				folded.add(branch)
			}
		}
	}
	folded.add(run[len(run)-1].successor())
	return folded
}
