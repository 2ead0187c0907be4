package gateway_test

import (
	"net"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"lowlat/internal/exchange/engine"
	"lowlat/internal/server"
	"lowlat/wire/shm"
)

// transports has each transport, and each layout of threads.
var transports = map[string]server.Threads{
	"gnet":        {Transport: server.Gnet, Layout: server.Split},
	"gnet-inline": {Transport: server.Gnet, Layout: server.Inline},
	"poll":        {Transport: server.Poll, Layout: server.Inline},
	"poll-split":  {Transport: server.Poll, Layout: server.Split},
	"shm":         {Transport: server.Poll, Layout: server.Inline, SHM: "boe.sock"},
}

var conformance = []func(*testing.T){
	testConnectionsAreLimited,
	testRunningOutOfDescriptorsStopsNothing,
	testAConnectionThatNeverLogsInIsRefused,
	testFrameBytes,
	testFailedLogins,
	testASlowLoginHoldsUpNoTrading,
	testAFloodHoldsUpNoOtherMember,
	testAStopDeliversEveryReply,
	testAStopDoesNotWaitForEver,
	testLoginRefusals,
	testReturnBitfieldsAreEchoedAndHoldForOneLogin,
	testThe2014ClientLogsInAndTrades,
	testALoginWaitsForTheOldConnectionToEnd,
	testQuickReconnects,
	testAPegFollowsSteeredQuotesAndSwaps,
	testAnOrderExpiresInSilence,
	testSteerSaysWhyNot,
	testReplayRepeatsTheBytesAboveTheGivenNumber,
	testALongReplayIsPacedAndRefusesOrders,
	testTradingGoesOnWithoutADisk,
	testMembersTradeButTouchOnlyTheirOwnOrders,
	testHeartbeatsKeepASessionAndSilenceEndsIt,
	testMemberSequenceNumbers,
	testLogoutAnswersWhatCameBeforeAndThenCancels,
	testStoppingLogsMembersOut,
	testPurgeOrdersIsAnsweredInItsTurn,
	testFramesSplitAtAnyByte,
	testAMalformedFrameCostsOnlyItsConnection,
	testOneOrderMakesMoreRepliesThanTheRingsHold,
	testASlowReaderIsCutOff,
}

func TestConformance(t *testing.T) {
	onEveryTransport(t, func(t *testing.T) {
		for _, test := range conformance {
			_, name, _ := strings.Cut(runtime.FuncForPC(reflect.ValueOf(test).Pointer()).Name(), ".test")
			t.Run(name, test)
		}
	})
}

func onEveryTransport(t *testing.T, test func(*testing.T)) {
	for name, threads := range transports {
		if threads.SHM == "" || runtime.GOOS == "linux" {
			t.Run(name, test)
		}
	}
}

// useTransport finds which from the test's name.
func useTransport(t *testing.T, config *server.Config) {
	config.Threads = transports[strings.Split(t.Name(), "/")[1]]
	config.Engine.CPU, config.Engine.Idle = new(-1), engine.Adaptive // other tests need the CPUs
	if config.Threads.SHM == "" {
		return
	}
	folder, err := os.MkdirTemp("/tmp", "shm") //nolint:usetesting // a socket's path must be short
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	config.Threads.SHM = filepath.Join(folder, config.Threads.SHM)
}

func connect(t *testing.T, s *server.Server) (net.Conn, error) {
	if path := s.Addr("shm"); path != "" {
		return shm.Dial(t.Context(), path)
	}
	return net.Dial("tcp", s.BOEAddr())
}
