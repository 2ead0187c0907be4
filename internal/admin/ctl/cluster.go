package ctl

import (
	"cmp"
	"context"
	"net/http"
	"net/url"

	"lowlat/internal/admin"
)

// Cluster prints the cluster as the node that is asked sees it.
func (s *Session) Cluster(ctx context.Context) error {
	return show(ctx, s, "/api/cluster", (*page).cluster)
}

// Membership adds a node, or removes it.
func (s *Session) Membership(ctx context.Context, address string, add bool) error {
	method := http.MethodDelete
	if add {
		method = http.MethodPut
	}
	_, err := call(ctx, s, method, "/api/cluster/nodes/"+url.PathEscape(address), nil, (*page).cluster)
	return err
}

// Transfer hands over leadership; with no address, to the node that is most up to date.
func (s *Session) Transfer(ctx context.Context, address string) error {
	_, err := call(ctx, s, http.MethodPost, "/api/cluster/transfer?to="+url.QueryEscape(address), nil, (*page).cluster)
	return err
}

func (p *page) cluster(c admin.ClusterStatus) {
	if c.Node == "" {
		p.linef("This server is in no cluster.")
		return
	}
	p.linef("%s: %s in term %d; committed %d, applied %d, state %s%s", c.Node, c.Role, c.Term, c.Committed, c.Applied,
		cmp.Or(c.Hash, "-"), when(c.Leader == "", "; no leader is known"))
	table(p, c.Members, "It waits to be added.", "NODE,ROLE,BOE", func(node string) []string {
		if node == c.Leader {
			return []string{node, "leader", cmp.Or(c.LeaderBOE, "-")}
		}
		return []string{node, "member", "-"}
	})
}
