// Package process runs `lowlat serve` as a process of its own, or three as a cluster.
package process

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"lowlat/internal/host/child"
)

// Server is a running process, with a temporary folder.
type Server struct {
	Addr map[string]string // by the names in its ready line, such as BOE

	words   []string
	log     io.Writer
	data    string
	process *os.Process
	ended   chan struct{}
	exit    error // once ended
}

// Folder stands for the Server's temporary folder in an argument.
const Folder = "{folder}"

// patience bounds a start and a stop.
const patience = time.Minute

// Serve starts the exchange on a free port, with its journal on. The flags follow, and so override, its own.
func Serve(binary string, flags ...string) (*Server, error) {
	return Start(binary, append([]string{"serve", "--data", Folder + "/data", "--boe", "127.0.0.1:0", "--http="}, flags...)...)
}

// Start runs a lowlat binary, and returns once that says it is ready.
func Start(binary string, arguments ...string) (*Server, error) {
	return StartLogging(os.Stderr, append([]string{binary}, arguments...))
}

// StartLogging is Start for a whole command line, whose standard error goes to log.
func StartLogging(log io.Writer, words []string) (_ *Server, err error) {
	s := &Server{log: log}
	if s.data, err = os.MkdirTemp("", "lowlat-"); err != nil {
		return nil, err
	}
	for _, word := range words {
		s.words = append(s.words, strings.ReplaceAll(word, Folder, s.data))
	}
	if err := s.Restart(); err != nil {
		return nil, errors.Join(err, os.RemoveAll(s.data))
	}
	return s, nil
}

// Restart runs a server that has ended again, on the same folder.
func (s *Server) Restart() error {
	out, writer := io.Pipe()
	if err := s.launch(writer); err != nil {
		return err
	}
	defer s.killIfLate().Stop()
	defer func() { go func() { _, _ = io.Copy(io.Discard, out) }() }()
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, after, ready := strings.Cut(lines.Text(), "ready: "); ready {
			s.Addr = map[string]string{}
			for words := strings.Fields(after); len(words) >= 2; words = words[2:] {
				s.Addr[words[0]] = words[1]
			}
			return nil
		}
	}
	<-s.ended
	return errors.Join(errors.New("the server ended before it was ready"), s.exit)
}

func (s *Server) launch(out io.WriteCloser) error {
	command, started := exec.Command(s.words[0], s.words[1:]...), make(chan error)
	command.Stdout, command.Stderr, command.SysProcAttr = out, s.log, child.Tied()
	go func() {
		runtime.LockOSThread() // the tie is to this thread, so it must last as long as the process
		if err := command.Start(); err != nil {
			started <- err
			return
		}
		s.process, s.ended = command.Process, make(chan struct{})
		defer close(s.ended)
		started <- nil
		s.exit = errors.Join(command.Wait(), out.Close())
	}()
	return <-started
}

func (s *Server) killIfLate() *time.Timer {
	process := s.process
	return time.AfterFunc(patience, func() { _ = process.Kill() })
}

// PID is the process's ID.
func (s *Server) PID() int { return s.process.Pid }

// CPUTime is what all the process's threads have used, or zero where the system does not say.
func (s *Server) CPUTime() time.Duration {
	var used unix.Timespec
	if runtime.GOOS == "linux" {
		_ = unix.ClockGettime(int32(^s.PID()<<3|2), &used) // the clock that clock_getcpuclockid(3) gives
	}
	return time.Duration(used.Nano())
}

// Signal sends the process a signal.
func (s *Server) Signal(signal os.Signal) error { return s.process.Signal(signal) }

// Kill is kill -9, and waits. It fails if the process had ended already.
func (s *Server) Kill() error {
	err := s.process.Kill()
	if <-s.ended; err != nil {
		return errors.Join(fmt.Errorf("process %d: %w", s.PID(), err), s.exit)
	}
	s.exit = nil
	return nil
}

// Close fails unless the server stops cleanly, or was killed by Kill.
func (s *Server) Close() error {
	defer s.killIfLate().Stop()
	_ = errors.Join(s.Signal(os.Interrupt), s.Signal(syscall.SIGCONT)) // its exit says if it had gone
	<-s.ended
	return errors.Join(s.exit, os.RemoveAll(s.data))
}
