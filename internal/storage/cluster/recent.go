package cluster

import "lowlat/internal/marketdata/pitchcodec"

const recentBytes = 4 << 20

// recentFeed keeps a follower's last PITCH messages, since the leader may die before it has sent them.
// Each is its sequence number and then the message, whose first byte is its length.
type recentFeed struct{ older, newer []byte }

func (f *recentFeed) add(sequence uint32, message []byte) {
	if len(f.newer) >= recentBytes {
		f.older, f.newer = f.newer, f.older[:0]
	}
	f.newer = append(le.AppendUint32(f.newer, sequence), message...)
}

func (f *recentFeed) each(recall pitchcodec.Publisher) {
	for _, rest := range [][]byte{f.older, f.newer} {
		for len(rest) != 0 {
			end := 4 + int(rest[4])
			recall(le.Uint32(rest), rest[4:end])
			rest = rest[end:]
		}
	}
}
