package peer

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/raft"
	"golang.org/x/sys/unix"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func listen(t *testing.T, config Config) *Layer {
	config.Bind, config.Log = "127.0.0.1:0", slog.New(slog.DiscardHandler)
	l, err := Listen(config)
	must(t, err)
	t.Cleanup(func() { must(t, l.Close()) })
	return l
}

func dial(from, to *Layer) (net.Conn, error) {
	return from.Dial(raft.ServerAddress(to.Addr().String()), time.Minute)
}

// selfSigned is its own authority.
func selfSigned(t *testing.T) TLS {
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	path := filepath.Join(t.TempDir(), "node.pem")
	text := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	must(t, os.WriteFile(path, text, 0o600))
	return TLS{path, path, path}
}

func TestEqualNodesTalkPastASilentCaller(t *testing.T) {
	for _, files := range []TLS{{}, selfSigned(t)} {
		a, b := listen(t, Config{TLS: files}), listen(t, Config{TLS: files})
		silent, err := net.Dial("tcp", b.Addr().String())
		must(t, err)
		out, err := dial(a, b)
		must(t, err)
		_, err = out.Write([]byte("vote"))
		must(t, errors.Join(err, out.Close()))
		in, err := b.Accept()
		must(t, err)
		if got, _ := io.ReadAll(in); string(got) != "vote" {
			t.Errorf("read %q", got)
		}
		_, _ = in.Close(), silent.Close()
	}
}

func TestStrangersAreRefused(t *testing.T) {
	files, other := selfSigned(t), selfSigned(t)
	node := listen(t, Config{TLS: files})
	other.CA = files.CA // it trusts the node, which does not trust it
	for _, stranger := range []TLS{{}, other} {
		if _, err := dial(listen(t, Config{TLS: stranger}), node); err == nil {
			t.Errorf("%+v was let in", stranger)
		}
	}
}

func TestANodeIsOddOnceAMajorityDiffers(t *testing.T) {
	same := Config{Fingerprint: "format: 1\nvenue: EDGX"}
	a, b := listen(t, same), listen(t, same)
	odd := listen(t, Config{Fingerprint: "format: 1\nvenue: EDGA", Peers: []string{a.Addr().String(), b.Addr().String(), "127.0.0.1:1"}})
	for want, to := range []*Layer{a, b} {
		_, err := dial(odd, to)
		if !errors.Is(err, ErrDiffers) || !strings.Contains(err.Error(), `has "venue: EDGX"`) {
			t.Errorf("got %v", err)
		}
		if len(odd.Odd()) != want {
			t.Errorf("%d verdicts after %d refusals", len(odd.Odd()), want+1)
		}
	}
}

func TestTheLogSurvivesReopening(t *testing.T) {
	dir := t.TempDir()
	log, err := OpenLog(dir)
	must(t, err)
	must(t, errors.Join(log.StoreLog(&raft.Log{Index: 1, Data: []byte("batch")}), log.Close()))
	log, err = OpenLog(dir)
	must(t, err)
	var entry raft.Log
	if must(t, errors.Join(log.GetLog(1, &entry), log.Close())); string(entry.Data) != "batch" {
		t.Errorf("got %+v", entry)
	}
}

func TestASnapshotThatCannotBeWrittenLeavesNothing(t *testing.T) {
	if os.Getenv("LOWLAT_TEST_LIMITED") == "" { // the limit would also hit the files that go test writes
		child := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "LOWLAT_TEST_LIMITED=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, output)
		}
		return
	}
	store, err := OpenSnapshots(t.TempDir(), Logger(slog.New(slog.DiscardHandler)))
	must(t, err)
	var usual unix.Rlimit
	must(t, unix.Getrlimit(unix.RLIMIT_FSIZE, &usual))
	for _, room := range []uint64{0, 4096} { // for no metadata, and for no state
		must(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: room, Max: usual.Max}))
		sink, failure := store.Create(1, 9, 2, raft.Configuration{}, 1, nil)
		if failure == nil {
			_, failure = sink.Write(make([]byte, 1<<16))
			_ = sink.Cancel() // it fails too
		}
		must(t, unix.Setrlimit(unix.RLIMIT_FSIZE, &usual))
		if left, _ := store.folder.List(); failure == nil || len(left) != 0 {
			t.Errorf("with room for %d bytes: %v, and %v is left", room, failure, left)
		}
	}
}
