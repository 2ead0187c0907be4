package feed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"sync"

	"lowlat/internal/host/guard"
	"lowlat/wire/pitch"
	"lowlat/wire/shm"
)

const stagedBytes = 64 << 10 // of blocks that wait for a journal commit

// Publisher is one unit's feed. Recall, Start, Add, Full and Send are for one goroutine at a time.
type Publisher struct {
	staged   packer
	live     sender
	shared   *shm.FeedWriter // nil if there is none
	toKeeper *queue

	config    Config
	gap       *channel
	keeper    *keeper
	guard     *guard.Guard
	grp, spin *service
	ctx       context.Context // the life of the goroutines that Open and Start begin
	stop      context.CancelFunc
	running   sync.WaitGroup
	closers   []func() error
	closing   sync.Once
}

// Open binds every socket. Until Start, nothing is sent and a gap request is told that the unit is unavailable.
func Open(config Config) (*Publisher, error) {
	config.complete()
	p := &Publisher{config: config, guard: guard.New(config.Log, config.Limits.FailedLogins)}
	p.ctx, p.stop = context.WithCancel(context.Background())
	if err := p.bind(); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	p.staged = packer{blocks: make([]byte, 0, 2*stagedBytes), limit: p.live.blockBytes(), unit: config.Unit}
	p.toKeeper = newQueue(config.Limits.History)
	p.keeper = newKeeper(&p.config, p.toKeeper, p.live.channel, p.gap, p.shared)
	if p.grp != nil {
		proxy := newProxy(p.keeper, p.gap.sender())
		p.running.Go(func() { proxy.resend(p.ctx) })
		p.running.Go(func() { p.grp.serve(p.ctx, proxy.attend) })
	}
	return p, nil
}

func (p *Publisher) bind() error {
	c := &p.config
	if c.Authenticate == nil && (c.GRP.Addr != "" || c.Spin.Addr != "") {
		return errors.New("the Gap Request Proxy and the Spin server need a way to check logins")
	}
	err := p.openChannels()
	if err != nil {
		return err
	}
	if p.grp, err = p.listen("the Gap Request Proxy", c.GRP); err != nil {
		return err
	}
	if p.spin, err = p.listen("the Spin server", c.Spin); err != nil || c.SHM == "" {
		return err
	}
	if p.shared, err = shm.ListenFeed(c.SHM, p.spin.addr()); err != nil {
		return fmt.Errorf("share PITCH at %s: %w", c.SHM, err)
	}
	p.closers = append(p.closers, p.shared.Close)
	return nil
}

func (p *Publisher) openChannels() (err error) {
	c := &p.config
	if c.Addr != "" {
		live, err := openChannel(c.Addr, c)
		if err != nil {
			return fmt.Errorf("send PITCH to %s: %w", c.Addr, err)
		}
		p.live, p.closers = live.sender(), append(p.closers, live.close)
	}
	gap := cmp.Or(c.Gap, p.Addr())
	switch {
	case gap == "" && c.GRP.Addr != "":
		return errors.New("the Gap Request Proxy needs a UDP address for its replies")
	case gap == "":
		return nil
	}
	// A socket of its own keeps a burst of resent blocks out of the live channel's buffer.
	if p.gap, err = openChannel(gap, c); err != nil {
		return fmt.Errorf("send PITCH gap replies to %s: %w", gap, err)
	}
	p.closers = append(p.closers, p.gap.close)
	return nil
}

// Addr is where the live channel goes, or empty.
func (p *Publisher) Addr() string {
	if p.live.channel == nil {
		return ""
	}
	return p.live.addr.String()
}

// GRPAddr is where the Gap Request Proxy listens, or empty.
func (p *Publisher) GRPAddr() string { return p.grp.addr() }

// SpinAddr is where the Spin server listens, or empty.
func (p *Publisher) SpinAddr() string { return p.spin.addr() }

// Datagrams counts the writes to both channels, and those that the system refused. Any goroutine may ask.
func (p *Publisher) Datagrams() (sent, failed uint64) {
	for _, c := range []*channel{p.live.channel, p.gap} {
		if c != nil {
			sent, failed = sent+c.sent.Load(), failed+c.failed.Load()
		}
	}
	return sent, failed
}

// Recall makes a message from before a restart available to gap requests. It comes before Start.
func (p *Publisher) Recall(sequence uint32, message []byte) {
	open := p.toKeeper.open
	p.toKeeper.add(sequence, 1, message)
	if p.toKeeper.open != open {
		p.keeper.trim()
	}
}

// Start takes the next sequence number, and the Time, Trading Status and Add Order messages of the book as it stands.
// The image may be nil, and may reuse its slice.
func (p *Publisher) Start(next uint32, image iter.Seq[[]byte]) {
	p.toKeeper.next = 0
	p.keeper.start(max(next, 1), image)
	p.running.Go(func() { p.keeper.run(p.ctx) })
	if p.spin != nil {
		p.running.Go(func() { p.spin.serve(p.ctx, newSpinner(p.keeper).attend) })
	}
}

// Add packs a message and sends nothing. A sequence number that does not follow the last begins a new day.
func (p *Publisher) Add(sequence uint32, message []byte) { p.staged.add(sequence, message) }

// Full reports that it is time to commit the journal and Send. Add loses nothing even so, but may come to allocate.
func (p *Publisher) Full() bool { return len(p.staged.blocks) >= stagedBytes }

// Send writes the finished blocks, and the open one too if asked for all, or if that takes no system call. Their messages must be in the journal.
// It never waits: not for a reader, the keeper or a socket.
func (p *Publisher) Send(all bool) {
	n := p.staged.open
	if all || p.live.channel == nil {
		n = len(p.staged.blocks)
	}
	if n != 0 {
		p.send(n)
	}
}

func (p *Publisher) send(n int) {
	for rest := p.staged.blocks[:n]; len(rest) > 0; {
		header := firstHeader(rest)
		block := rest[:header.Length]
		rest = rest[header.Length:]
		p.toKeeper.add(header.Sequence, int(header.Count), block[pitch.HeaderSize:]) // first, so that a reader can ask for whatever it can miss
		if p.shared != nil {
			_, _ = p.shared.Write(block) // the packer's blocks are sound
		}
		if p.live.channel != nil {
			p.live.send(block)
		}
	}
	p.staged.discard(n)
}

// Close cuts off every client. Send must not be called during or after it.
func (p *Publisher) Close() (err error) {
	p.closing.Do(func() {
		p.stop()
		p.running.Wait()
		for _, closer := range p.closers {
			err = errors.Join(err, closer())
		}
	})
	return err
}
