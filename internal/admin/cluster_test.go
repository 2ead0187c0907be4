package admin_test

import (
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"lowlat/internal/admin"
	"lowlat/internal/admin/ctl"
)

// echoNode refuses each change with its name.
type echoNode struct{ role string }

func (n echoNode) Status() admin.ClusterStatus {
	return admin.ClusterStatus{Node: "a:1", Role: n.role, Leader: "b:1", Term: 7}
}
func (echoNode) Add(address string) error      { return errors.New("add " + address) }
func (echoNode) Remove(address string) error   { return errors.New("remove " + address) }
func (echoNode) Transfer(address string) error { return errors.New("transfer " + address) }

func TestANodeWithoutAnExchange(t *testing.T) {
	for _, c := range []struct{ role, method, path, want string }{
		{"follower", http.MethodGet, "/healthz", `"role":"follower"`},
		{"follower", http.MethodGet, "/metrics", "lowlat_raft_term 7"},
		{"follower", http.MethodGet, "/api/cluster", `"leader":"b:1"`},
		{"follower", http.MethodGet, "/api/status", "Raft on b:1"},
		{"follower", http.MethodPut, "/api/cluster/nodes/c:1", "Raft on b:1"},
		{"leader", http.MethodPut, "/api/cluster/nodes/c:1", "add c:1"},
		{"leader", http.MethodPut, "/api/cluster/nodes/c:0", "not a node's Raft address"},
		{"leader", http.MethodDelete, "/api/cluster/nodes/c:1", "remove c:1"},
		{"leader", http.MethodPost, "/api/cluster/transfer?to=c:1", "transfer c:1"},
	} {
		listener, err := admin.Listen("127.0.0.1:0", admin.Access{}, admin.Exchange{Cluster: echoNode{c.role}}, slog.Default())
		if err != nil {
			t.Fatal(err)
		}
		client, err := ctl.New(ctl.Options{HTTP: listener.Addr()})
		if err != nil {
			t.Fatal(err)
		}
		got, err := client.Do(t.Context(), c.method, c.path, nil)
		if err != nil {
			got = []byte(err.Error())
		}
		if err := listener.Close(); err != nil || !strings.Contains(string(got), c.want) {
			t.Errorf("%+v: got %s, and %v at the end", c, got, err)
		}
	}
}
