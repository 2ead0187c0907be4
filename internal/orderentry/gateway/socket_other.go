//go:build !linux

package gateway

// acknowledged cannot tell here, so a stop waits for the peer to close.
func acknowledged(int) bool { return false }
