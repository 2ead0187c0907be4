package fix

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"lowlat/internal/host/disk"
	"lowlat/internal/orderentry/gateway"
)

const (
	// username is that of every FIX session's BOE session.
	username = gateway.InsidePrefix + "FIX"

	// namesFile has a line for each session: its SessionSubID in BOE, a space, and its name.
	namesFile    = "sessions.txt"
	ledgerFormat = "day-%06d-%s.fix"
)

var (
	namesLine = regexp.MustCompile(`^([0-9A-Z]{1,4}) (.+)\n$`)
	notSubID  = regexp.MustCompile(`[^0-9A-Z]`)
)

func sessionName(compID, subID string) string { return fmt.Sprintf("%q/%q", compID, subID) }

// A session is what outlives a member's connections.
type session struct {
	subID  string
	seat   chan struct{} // held by the one visit that may use the rest
	ledger *ledger       // of the day of its last visit
}

// sessions gives each FIX session a BOE identity for good, and keeps its files.
type sessions struct {
	config *Config
	folder disk.OS

	mutex      sync.Mutex
	byName     map[string]*session
	subIDs     map[string]bool
	namesBytes int64
}

func openSessions(config *Config) (*sessions, error) {
	s := &sessions{config: config, folder: disk.OS(config.Folder), byName: map[string]*session{}, subIDs: map[string]bool{}}
	if s.folder == "" {
		return s, nil
	}
	if err := s.folder.Make(); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(s.folder.Path(namesFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range strings.Lines(string(text)) {
		if !strings.HasSuffix(line, "\n") {
			break // torn, and so never used
		}
		parts := namesLine.FindStringSubmatch(line)
		if parts == nil || s.subIDs[parts[1]] {
			return nil, fmt.Errorf("%s is damaged at offset %d", s.folder.Path(namesFile), s.namesBytes)
		}
		s.add(parts[1], parts[2])
		s.namesBytes += int64(len(line))
	}
	return s, nil
}

func (s *sessions) add(subID, name string) *session {
	s.subIDs[subID], s.byName[name] = true, &session{subID: subID, seat: make(chan struct{}, 1)}
	return s.byName[name]
}

// named makes the session if it is new.
func (s *sessions) named(name string) (*session, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if known := s.byName[name]; known != nil {
		return known, nil
	}
	if len(s.byName) >= s.config.Sessions {
		return nil, fmt.Errorf("no room for a new session: all %d are taken", s.config.Sessions)
	}
	subID := s.freeSubID(name)
	if err := s.record(subID + " " + name + "\n"); err != nil {
		return nil, err
	}
	return s.add(subID, name), nil
}

// freeSubID keeps as much of the name as it can, for those who read the journal.
func (s *sessions) freeSubID(name string) string {
	letters := notSubID.ReplaceAllString(strings.ToUpper(name), "")
	subID := letters[:min(len(letters), 4)]
	for n := int64(2); subID == "" || s.subIDs[subID]; n++ {
		count := strings.ToUpper(strconv.FormatInt(n, 36))
		subID = letters[:min(len(letters), 4-len(count))] + count
	}
	return subID
}

func (s *sessions) record(line string) error {
	if s.folder == "" {
		return nil
	}
	file, err := s.folder.Edit(namesFile)
	if err != nil {
		return err
	}
	_, err = file.WriteAt([]byte(line), s.namesBytes)
	if err = errors.Join(err, file.Sync(), file.Close(), s.folder.Sync()); err == nil {
		s.namesBytes += int64(len(line))
	}
	return err
}

// ledgerOf is for the holder of the session's seat.
func (s *sessions) ledgerOf(member *session, day uint32) (*ledger, error) {
	if old := member.ledger; old != nil {
		if old.day == day {
			return old, nil
		}
		member.ledger = nil
		_ = old.file.Close() // its day is over
	}
	name := fmt.Sprintf(ledgerFormat, day, member.subID)
	file, err := s.create(name)
	if err != nil {
		return nil, err
	}
	if member.ledger, err = openLedger(file, day, s.config.Sync); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", s.folder.Path(name), err), file.Close())
	}
	s.prune(day)
	return member.ledger, nil
}

func (s *sessions) create(name string) (disk.File, error) {
	if s.folder == "" {
		return disk.Temporary(name)
	}
	file, err := s.folder.Edit(name)
	if err == nil && s.config.Sync {
		if err = s.folder.Sync(); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return file, err
}

func (s *sessions) prune(today uint32) {
	if s.folder == "" || s.config.KeepDays == 0 {
		return
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	names, err := s.folder.List()
	for _, name := range names {
		var day int
		if _, notLedger := fmt.Sscanf(name, "day-%06d-", &day); notLedger == nil && day+s.config.KeepDays <= int(today) {
			err = errors.Join(err, s.folder.Remove(name))
		}
	}
	if err != nil {
		s.config.Log.Warn("old FIX messages cannot be removed", "cause", err)
	}
}

func (s *sessions) close() (err error) {
	for _, member := range s.byName {
		if member.ledger != nil {
			err = errors.Join(err, member.ledger.file.Close())
		}
	}
	return err
}
