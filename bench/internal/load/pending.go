package load

// maxInFlight bounds the messages that await an answer. Those due beyond it are held back, and
// the wait counts in their latency.
const maxInFlight = 1 << 12

// pending holds the messages that await an answer, by number.
type pending struct {
	slots    [maxInFlight]awaited
	sent     uint64 // the number of the newest message
	settled  uint64 // every message up to this number is answered or abandoned
	answered uint64
	last     uint64 // the number of the message answered last
}

// awaited is what an answer must say. The zero value is a message already answered.
type awaited struct {
	verb verb
	id   uint64
}

func (p *pending) full() bool { return p.sent-p.settled == maxInFlight }

func (p *pending) empty() bool { return p.sent == p.settled }

func (p *pending) slot(number uint64) *awaited { return &p.slots[number%maxInFlight] }

func (p *pending) add(m *message) {
	p.sent = m.number
	*p.slot(m.number) = awaited{m.verb, m.number}
	if m.verb == cancel { // a cancel has no ID of its own
		p.slot(m.number).id = m.target
	}
}

// answer settles the message that awaits this answer, if one does, and gives its number.
// The search starts after the last answer, so it is one step when answers keep their order.
func (p *pending) answer(v verb, id uint64) (number uint64, found bool) {
	number = max(p.last, p.settled)
	for range p.sent - p.settled {
		if number++; number > p.sent {
			number = p.settled + 1
		}
		if *p.slot(number) == (awaited{v, id}) {
			p.settle(number)
			return number, true
		}
	}
	return 0, false
}

// abandon gives up on every message that awaits an answer, and counts them.
func (p *pending) abandon() (count uint64) {
	for ; !p.empty(); p.settled++ {
		if slot := p.slot(p.settled + 1); *slot != (awaited{}) {
			*slot = awaited{}
			count++
		}
	}
	return count
}

func (p *pending) settle(number uint64) {
	*p.slot(number) = awaited{}
	p.last = number
	p.answered++
	for !p.empty() && *p.slot(p.settled + 1) == (awaited{}) {
		p.settled++
	}
}
