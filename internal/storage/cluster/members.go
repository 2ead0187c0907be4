package cluster

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/raft"
)

// Status may be asked for by any goroutine.
func (n *Node) Status() Status {
	shown := n.machine.shown.Load()
	elected, _ := n.raft.LeaderWithID()
	s := Status{
		Node: n.self.Node, Role: strings.ToLower(n.raft.State().String()), Leader: string(elected), Term: n.raft.CurrentTerm(),
		Committed: max(n.raft.CommitIndex(), shown.applied), Applied: shown.applied, Hash: fmt.Sprintf("%016x", shown.hash), Members: n.members(),
	}
	if shown.leader.Node == s.Leader {
		s.LeaderBOE = shown.leader.BOE
	}
	return s
}

func (n *Node) members() (addresses []string) {
	for _, server := range n.raft.GetConfiguration().Configuration().Servers {
		addresses = append(addresses, string(server.Address))
	}
	return addresses
}

// Add makes a running node a member. One that cannot be reached is refused, since it would count against the majority.
func (n *Node) Add(address string) error {
	if slices.Contains(n.members(), address) {
		return nil
	}
	if err := n.layer.Probe(address, callTimeout); err != nil {
		return fmt.Errorf("%s cannot be added: %w", address, err)
	}
	return n.raft.AddVoter(raft.ServerID(address), raft.ServerAddress(address), 0, callTimeout).Error()
}

// Remove takes a member out, whether or not it is running.
func (n *Node) Remove(address string) error {
	if err := n.checkMember(address); err != nil {
		return err
	}
	if len(n.members()) == 1 {
		return errors.New("the last node cannot be removed")
	}
	return n.raft.RemoveServer(raft.ServerID(address), 0, callTimeout).Error()
}

// Transfer hands leadership to a member, or with no address to the one that is furthest on.
func (n *Node) Transfer(address string) error {
	switch address {
	case "":
		return n.raft.LeadershipTransfer().Error()
	case n.self.Node:
		return nil
	}
	if err := n.checkMember(address); err != nil {
		return err
	}
	if err := n.layer.Probe(address, callTimeout); err != nil { // Raft refuses proposals while it tries, which ends every session
		return fmt.Errorf("%s cannot lead: %w", address, err)
	}
	return n.raft.LeadershipTransferToServer(raft.ServerID(address), raft.ServerAddress(address)).Error()
}

func (n *Node) checkMember(address string) error {
	if members := n.members(); !slices.Contains(members, address) {
		return fmt.Errorf("%s is not a member: they are %s", address, strings.Join(members, ", "))
	}
	return nil
}
