package admin

import (
	"cmp"
	"net"
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"lowlat/internal/storage/cluster"
)

// Cluster is a Raft node. Nodes are named by their Raft addresses.
type Cluster interface {
	Status() ClusterStatus
	Add(address string) error
	Remove(address string) error
	Transfer(address string) error // to any node, if it is empty
}

// ClusterStatus is a cluster as one node sees it.
type ClusterStatus = cluster.Status

func leads(s ClusterStatus) bool { return s.Role == "leader" }

// elsewhere says where to ask in this node's place.
func elsewhere(s ClusterStatus) error {
	const status = http.StatusServiceUnavailable
	switch {
	case leads(s):
		return problemf(status, "this node is taking over as the leader: try again")
	case s.Leader == "":
		return problemf(status, "not the leader: none is elected")
	}
	return problemf(status, "not the leader: ask the node with Raft on %s and BOE on %s", s.Leader, cmp.Or(s.LeaderBOE, "an address not yet known"))
}

func (a *api) clusterRoutes() []route {
	return []route{
		{http.MethodGet, "/api/cluster", nil, show(a.cluster)},
		{http.MethodPut, "/api/cluster/nodes/{address}", nil, a.change(Cluster.Add)},
		{http.MethodDelete, "/api/cluster/nodes/{address}", nil, a.change(Cluster.Remove)},
		{http.MethodPost, "/api/cluster/transfer", []string{"to"}, a.change(Cluster.Transfer)},
	}
}

func (a *api) cluster() ClusterStatus {
	status := ClusterStatus{Role: "single"}
	if a.Cluster != nil {
		status = a.Cluster.Status()
	}
	status.Members = append([]string{}, status.Members...)
	return status
}

func (a *api) change(act func(Cluster, string) error) http.Handler {
	return answer(func(r *http.Request) (ClusterStatus, error) {
		address, status := r.PathValue("address")+r.URL.Query().Get("to"), a.cluster()
		switch {
		case a.Cluster == nil:
			return status, problemf(http.StatusConflict, "this server is in no cluster: that takes --raft")
		case address != "" && !NodeAddress(address):
			return status, problemf(http.StatusBadRequest, "%.80q is not a node's Raft address, such as 127.0.0.1:9501", address)
		case !leads(status):
			return status, elsewhere(status)
		}
		err := act(a.Cluster, address)
		return a.cluster(), blame(http.StatusConflict, err)
	})
}

// NodeAddress reports whether text is a host and a port that others can dial.
func NodeAddress(text string) bool {
	host, port, _ := net.SplitHostPort(text)
	number, err := strconv.ParseUint(port, 10, 16)
	return err == nil && number != 0 && host != "" && !net.ParseIP(host).IsUnspecified()
}

// followerRoutes are those of a node that runs no exchange.
func (a *api) followerRoutes() []route {
	type health struct {
		Done
		Role string `json:"role"`
	}
	routes := a.routes()
	for i := range routes {
		switch r := &routes[i]; r.path {
		case healthPath:
			r.Handler = show(func() health { return health{Done{OK: true}, a.cluster().Role} })
		case "/metrics", "/api/openapi.json", "/api/cluster", "/api/cluster/nodes/{address}", "/api/cluster/transfer":
		default:
			r.Handler = read(func() (Done, error) { return Done{}, elsewhere(a.cluster()) })
		}
	}
	return routes
}

func metricsOf(exchange Exchange) http.Handler {
	var sources prometheus.Gatherers
	if exchange.View != nil {
		sources = append(sources, exchange.View.Metrics())
	}
	if exchange.Cluster != nil {
		sources = append(sources, raftMetrics(exchange.Cluster))
	}
	return promhttp.HandlerFor(sources, promhttp.HandlerOpts{MaxRequestsInFlight: maxScrapes})
}

func raftMetrics(node Cluster) prometheus.Gatherer {
	registry := prometheus.NewRegistry()
	gauge := func(name, help string, value func(ClusterStatus) uint64) {
		registry.MustRegister(prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: "lowlat_raft_" + name, Help: help},
			func() float64 { return float64(value(node.Status())) }))
	}
	gauge("term", "The election term.", func(s ClusterStatus) uint64 { return s.Term })
	gauge("committed_index", "The last entry known to be committed.", func(s ClusterStatus) uint64 { return s.Committed })
	gauge("applied_index", "The last entry applied here.", func(s ClusterStatus) uint64 { return s.Applied })
	gauge("nodes", "Nodes in the cluster.", func(s ClusterStatus) uint64 { return uint64(len(s.Members)) })
	gauge("leader", "1 if this node leads.", func(s ClusterStatus) uint64 {
		if leads(s) {
			return 1
		}
		return 0
	})
	return registry
}
