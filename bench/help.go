package bench

import "lowlat/internal/cli"

// The examples that --help shows. A test parses each against the real flags.

func (*demoCmd) Help() string { return cli.Usage("lowlat demo", "lowlat demo --json") }

func (*loadCmd) Help() string {
	return cli.Usage("lowlat load --rate 50000 --duration 10s", "lowlat load --fix 127.0.0.1:9420", "lowlat load --sweep", "lowlat load --plot latency.svg")
}

func (*benchCmd) Help() string { return cli.Usage("lowlat bench core", "lowlat bench wire") }

func (*benchCoreCmd) Help() string {
	return cli.Usage("lowlat bench core --baseline", "lowlat bench core --flow rules --json")
}

func (*benchWireCmd) Help() string {
	return cli.Usage("lowlat bench wire --json", "lowlat bench wire --only-protocols", "lowlat bench wire --transports gnet -- --layout inline")
}

func (*benchQuotesCmd) Help() string { return cli.Usage("lowlat bench quotes") }

func (*benchTailCmd) Help() string { return cli.Usage("lowlat bench tail --orders 1000000") }

func (*benchScaleCmd) Help() string { return cli.Usage("lowlat bench scale") }

func (*benchJournalCmd) Help() string { return cli.Usage("lowlat bench journal") }

func (*benchClusterCmd) Help() string { return cli.Usage("lowlat bench cluster --json") }

func (*benchBesideCmd) Help() string { return cli.Usage("lowlat bench beside") }

func (*benchSoakCmd) Help() string { return cli.Usage("lowlat bench soak") }

func (*benchMemoryCmd) Help() string {
	return cli.Usage("lowlat bench memory --orders 100000 --scattered")
}
