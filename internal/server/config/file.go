// Package config owns the configuration file: its keys and their defaults, the checks that can be
// made before anything starts, and members' passwords. example.toml describes every key.
package config

import (
	_ "embed"

	"lowlat/core"
	"lowlat/internal/exchange"
	"lowlat/internal/storage/journal"
	"lowlat/internal/storage/store"
)

// Example is a commented file that has every key.
//
//go:embed example.toml
var Example string

// File is a configuration as it is written. Resolve checks it.
type File struct {
	Listen      listen      `toml:"listen"`
	HTTP        httpKeys    `toml:"http"`
	Storage     storage     `toml:"storage"`
	Cluster     clusterKeys `toml:"cluster"`
	Day         day         `toml:"day"`
	Rules       rules       `toml:"rules"`
	Capacity    capacity    `toml:"capacity"`
	Matching    matching    `toml:"matching"`
	Connections connections `toml:"connections"`
	Routing     routing     `toml:"routing"`
	Fees        fees        `toml:"fees"`
	Feed        feedKeys    `toml:"feed"`
	FIX         fixKeys     `toml:"fix"`
	Venues      []venueKeys `toml:"venues"`
	Units       []unitKeys  `toml:"units"`
	Symbols     []symbol    `toml:"symbols"`
	Ports       port        `toml:"ports"`
	Members     []member    `toml:"members"`

	name  string
	lines map[string]int    // by key, in lower case
	flags map[string]string // by the key that each overrides
}

type listen struct {
	BOE  string `toml:"boe"`
	BOE3 string `toml:"boe3"`
	HTTP string `toml:"http"`
	SHM  string `toml:"shm"`
}

type storage struct {
	Data          string `toml:"data"`
	Durability    string `toml:"durability"`
	SegmentBytes  int    `toml:"segment_bytes"`
	SnapshotEvery int    `toml:"snapshot_every"`
	KeepDays      int    `toml:"keep_days"`
	RestartGrace  string `toml:"restart_grace"`
}

type day struct {
	Rollover string `toml:"rollover"`
}

type rules struct {
	Venue      string   `toml:"venue"`
	Without    []string `toml:"without"`
	Seed       uint64   `toml:"seed"`
	ListedOnly bool     `toml:"listed_only"`
}

type capacity struct {
	Orders        int `toml:"orders"`
	SpecialOrders int `toml:"special_orders"`
	Symbols       int `toml:"symbols"`
	Sessions      int `toml:"sessions"`
}

type matching struct {
	Unit       int    `toml:"unit"`
	CPU        *int   `toml:"cpu"`
	Idle       string `toml:"idle"`
	Transport  string `toml:"transport"`
	Layout     string `toml:"layout"`
	GatewayCPU *int   `toml:"gateway_cpu"`
	Production bool   `toml:"production"`
	Stages     bool   `toml:"stages"`
}

// What connections leaves nil, the gateway chooses.
type connections struct {
	Max          *int    `toml:"max"`
	Login        *string `toml:"login"`
	FailedLogins *int    `toml:"failed_logins"`
	FrameBytes   *int    `toml:"frame_bytes"`
	BacklogBytes *int    `toml:"backlog_bytes"`
	Heartbeat    *string `toml:"heartbeat"`
	Silence      *string `toml:"silence"`
}

type routing struct {
	Patience string              `toml:"patience"`
	Tables   map[string][]string `toml:"tables"`
}

type fees struct {
	Codes          map[string]fee `toml:"codes"`
	PostOnlyRemove fee            `toml:"post_only_remove"`
	PostOnlyAdd    fee            `toml:"post_only_add"`
}

// A fee has two rates. One that is left out stays as in the venue's schedule.
type fee struct {
	PerShare          *string `toml:"per_share"`
	Percent           *string `toml:"percent"`
	SubDollarPerShare *string `toml:"sub_dollar_per_share"`
	SubDollarPercent  *string `toml:"sub_dollar_percent"`
}

type symbol struct {
	Name    string  `toml:"name"`
	Listing *string `toml:"listing"`
	Lot     *int    `toml:"lot"`
	Tier    *int    `toml:"tier"`
}

// What a port leaves nil is inherited.
type port struct {
	Purge              *bool   `toml:"purge"`
	CancelOnDisconnect *bool   `toml:"cancel_on_disconnect"`
	TrueMinQty         *bool   `toml:"true_min_qty"`
	RestateRepricing   *bool   `toml:"restate_repricing"`
	DefaultDisplay     *string `toml:"default_display"`
	DefaultRouting     *string `toml:"default_routing"`
	MaxOrderQty        *int    `toml:"max_order_qty"`
	MaxNotional        *string `toml:"max_notional"`
	MaxOpenOrders      *int    `toml:"max_open_orders"`
	MaxRate            *int    `toml:"max_rate"`
	MaxNewSymbols      *int    `toml:"max_new_symbols"`

	// A Raft folder keeps a digest of this type's JSON, which a key that is not given must leave as it was.
	Strict         *bool `toml:"strict" json:",omitempty"`
	PendingReports *bool `toml:"pending_reports" json:",omitempty"`
	DoneForDay     *bool `toml:"done_for_day" json:",omitempty"`
	AccessFee      *bool `toml:"access_fee" json:",omitempty"`
}

type member struct {
	Username     string   `toml:"username"`
	Sessions     []string `toml:"sessions"`
	PasswordHash string   `toml:"password_hash"`
	Firm         *string  `toml:"firm"`
	Disabled     bool     `toml:"disabled"`
	port
	fixMember
}

// Default is the sandbox, which is also what an empty file gives.
func Default() *File {
	return &File{
		Listen:  listen{BOE: "127.0.0.1:9400", HTTP: "127.0.0.1:9480"},
		Storage: storage{SegmentBytes: journal.DefaultSegmentBytes, SnapshotEvery: store.DefaultSnapshotEvery, RestartGrace: "30s"},
		Day:     day{Rollover: "00:00"},
		Rules:   rules{Venue: "EDGX"},
		Capacity: capacity{
			Orders: core.DefaultOrders, SpecialOrders: core.DefaultSpecialOrders, Symbols: core.DefaultSymbols, Sessions: exchange.DefaultPorts,
		},
		Matching: matching{Unit: 1, Idle: auto, Transport: auto, Layout: auto},
		Routing:  routing{Patience: "2s"},
		lines:    map[string]int{},
		flags:    map[string]string{},
	}
}
