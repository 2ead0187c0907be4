package config

// Flags are the keys that the command line can set. One that is given overrides the file.
type Flags struct {
	BOE              *string     `name:"boe" placeholder:"ADDR" help:"Where to serve BOE (127.0.0.1:9400). Port 0 picks a free one."`
	BOE3             *string     `name:"boe3" placeholder:"ADDR" help:"Where to serve BOE3, such as 127.0.0.1:9430. Port 0 picks a free one."`
	HTTP             *string     `name:"http" placeholder:"ADDR" help:"Where to serve the console and the admin API (127.0.0.1:9480). Empty for nowhere."`
	Feed             FeedFlags   `embed:""`
	FIX              FIXFlags    `embed:""`
	Data             *string     `placeholder:"DIR" help:"Keep the journal and snapshots here, and recover from them. Without it nothing is kept."`
	Durability       *string     `placeholder:"process|disk|none" help:"What is acknowledged survives kill -9 (process, the default), a power loss too (disk), or is not kept (none)."`
	Unit             *int        `placeholder:"N" help:"The matching unit that this is (1). The configuration's [[units]] give it its symbols."`
	Venue            *string     `placeholder:"EDGX|EDGA" help:"Whose rules and fees to apply (EDGX)."`
	Without          []string    `placeholder:"AMENDMENT" help:"Filings to leave out of the rules: nds, retire-swpb, drt, replace-priority, sub-dollar."`
	TrueMinQty       *bool       `help:"Make each fill of an order reach its MinQty."`
	RestateRepricing *bool       `help:"Send Order Restated when a peg or a slid order moves."`
	Orders           *int        `placeholder:"N" help:"Most open orders at once (1048576)."`
	SpecialOrders    *int        `placeholder:"N" help:"Most open orders that are pegged, stopped, slid or have other special terms (131072)."`
	Symbols          *int        `placeholder:"N" help:"Most symbols (16384)."`
	Sessions         *int        `placeholder:"N" help:"Most sessions: each SessionSubID that logs in takes one (1024)."`
	Patience         *string     `placeholder:"DURATION" help:"How long another venue may take to answer before it is marked inaccessible (2s)."`
	Access           HTTPFlags   `embed:"" group:"Access to the console and the admin API"`
	Threads          ThreadFlags `embed:"" group:"Threads"`

	Cluster ClusterFlags `embed:"" group:"Cluster"`
}

// Override puts the flags that were given in place of the file's values.
func (f *File) Override(flags *Flags) {
	override(f, "listen.boe", "--boe", &f.Listen.BOE, flags.BOE)
	override(f, "listen.boe3", "--boe3", &f.Listen.BOE3, flags.BOE3)
	override(f, "listen.http", "--http", &f.Listen.HTTP, flags.HTTP)
	override(f, "storage.data", "--data", &f.Storage.Data, flags.Data)
	override(f, "storage.durability", "--durability", &f.Storage.Durability, flags.Durability)
	override(f, "matching.unit", "--unit", &f.Matching.Unit, flags.Unit)
	override(f, "rules.venue", "--venue", &f.Rules.Venue, flags.Venue)
	override(f, "capacity.orders", "--orders", &f.Capacity.Orders, flags.Orders)
	override(f, "capacity.special_orders", "--special-orders", &f.Capacity.SpecialOrders, flags.SpecialOrders)
	override(f, "capacity.symbols", "--symbols", &f.Capacity.Symbols, flags.Symbols)
	override(f, "capacity.sessions", "--sessions", &f.Capacity.Sessions, flags.Sessions)
	override(f, "routing.patience", "--patience", &f.Routing.Patience, flags.Patience)
	f.overrideThreads(&flags.Threads)
	if flags.Without != nil {
		override(f, "rules.without", "--without", &f.Rules.Without, &flags.Without)
	}
	f.overrideHTTP(&flags.Access)
	f.overrideCluster(&flags.Cluster)
	f.overrideFeed(&flags.Feed)
	f.overrideFIX(&flags.FIX)
	f.Ports.override(flags)
	for i := range f.Members {
		f.Members[i].override(flags)
	}
}

func (p *port) override(flags *Flags) {
	if flags.TrueMinQty != nil {
		p.TrueMinQty = flags.TrueMinQty
	}
	if flags.RestateRepricing != nil {
		p.RestateRepricing = flags.RestateRepricing
	}
}

func override[Value any](f *File, key, flag string, value, given *Value) {
	if given != nil {
		*value, f.flags[key] = *given, flag
	}
}
