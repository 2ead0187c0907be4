package main

import "lowlat/internal/cli"

// The examples that --help shows. A test parses each against the real flags.

func (*commands) Help() string {
	return cli.Usage(
		"lowlat demo                 # trade through it, with no set-up",
		"lowlat serve --market sim   # then open http://127.0.0.1:9480",
		"lowlat run nds              # see a rule at work")
}

func (*serveCmd) Help() string {
	return cli.Usage(
		"lowlat serve                # a sandbox: user TEST, password test",
		"lowlat serve --market sim   # inside a simulated national market",
		"lowlat serve --fix 127.0.0.1:9420 --pitch 127.0.0.1:9410",
		"lowlat serve --config lowlat.toml --data data")
}

func (*ctlDo) Help() string {
	return cli.Usage("lowlat ctl do quote NYSE bid=10.00x100 ask=10.02x100 symbol=XYZ")
}
func (*ctlRun) Help() string     { return cli.Usage("lowlat ctl run opening.txt") }
func (*ctlHalt) Help() string    { return cli.Usage("lowlat ctl halt XYZ", "lowlat ctl resume XYZ") }
func (*ctlReset) Help() string   { return cli.Usage("lowlat ctl reset") }
func (*ctlKill) Help() string    { return cli.Usage("lowlat ctl kill ACME", "lowlat ctl unkill ACME") }
func (*ctlStatus) Help() string  { return cli.Usage("lowlat ctl status --json") }
func (*ctlSymbols) Help() string { return cli.Usage("lowlat ctl symbols") }
func (*ctlBook) Help() string    { return cli.Usage("lowlat ctl book XYZ --depth 5") }
func (*ctlOrders) Help() string  { return cli.Usage("lowlat ctl orders XYZ --member TEST/0001") }
func (*ctlOrder) Help() string   { return cli.Usage("lowlat ctl order B1") }
func (*ctlTrades) Help() string  { return cli.Usage("lowlat ctl trades XYZ --limit 10") }
func (*ctlMembers) Help() string { return cli.Usage("lowlat ctl members") }
func (*ctlAway) Help() string    { return cli.Usage("lowlat ctl away") }

func (*pairCmd) Help() string { return cli.Usage("lowlat pair", "lowlat pair --once") }

func (*clusterCmd) Help() string { return cli.Usage("lowlat cluster", "lowlat cluster --once") }

func (*runCmd) Help() string {
	return cli.Usage(
		"lowlat run day.txt",
		"lowlat run nds              # a built-in example",
		"lowlat run --diff nds nds   # what that filing changed",
		"echo 'buy B1 100 10.00' | lowlat run --json -")
}

func (*watchCmd) Help() string {
	return cli.Usage("lowlat serve --market sim --pitch 127.0.0.1:9410", "lowlat watch ZVZZT   # in another terminal")
}

func (*replayCmd) Help() string {
	return cli.Usage("lowlat replay flow.pcap.gz", "lowlat replay messages.csv --against orderbook.csv")
}

func (*journalCmd) Help() string {
	return cli.Usage("lowlat journal verify data", "lowlat journal dump data --order B1", "lowlat journal export data > trades.csv")
}

func (*verifyCmd) Help() string { return cli.Usage("lowlat journal verify data") }

func (*dumpCmd) Help() string {
	return cli.Usage("lowlat journal dump data --order B1", "lowlat journal dump data --symbol ZVZZT --json")
}

func (*exportCmd) Help() string {
	return cli.Usage("lowlat journal export data > trades.csv", "lowlat journal export data --format script | lowlat run -")
}

func (*configCmd) Help() string {
	return cli.Usage("lowlat config example > lowlat.toml", "lowlat config check lowlat.toml")
}

func (*configCheckCmd) Help() string   { return cli.Usage("lowlat config check lowlat.toml") }
func (*configExampleCmd) Help() string { return cli.Usage("lowlat config example > lowlat.toml") }
func (*configHashCmd) Help() string    { return cli.Usage("lowlat config hash") }

func (*doctorCmd) Help() string {
	return cli.Usage("lowlat doctor", "lowlat doctor --duration 0 --json")
}

func (*examplesCmd) Help() string {
	return cli.Usage("lowlat examples", "lowlat examples nds > mine.txt", "lowlat examples boe.py > boe.py")
}
