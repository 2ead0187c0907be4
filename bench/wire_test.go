package bench

import "testing"

func TestOnlyALoopbackPeerIsTaken(t *testing.T) {
	for peer, want := range map[string]bool{"": true, "127.0.0.1:9878": true, "[::1]:9878": true, "192.0.2.1:9878": false, "localhost:9878": false, "127.0.0.1": false} {
		command := benchWireCmd{Transports: []string{"poll"}, FIXPeer: peer}
		if err := command.checkProtocols(); (err == nil) != want {
			t.Errorf("%q: %v", peer, err)
		}
	}
}
