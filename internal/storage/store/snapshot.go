package store

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/exchange"
	"lowlat/internal/host/disk"
	"lowlat/internal/unit"
)

const (
	snapshotVersion = 2 // the two differ only in the unit's part
	snapshotFormat  = "snapshot-%010d.snap"
	unfinished      = "snapshot.tmp"
)

var (
	le            = binary.LittleEndian
	castagnoli    = crc32.MakeTable(crc32.Castagnoli)
	snapshotMagic = [8]byte([]byte("lowlatS\n"))
)

// A snapshot file is this, its configuration as JSON, the unit with its core, the streams, and the CRC-32C of all that.
type snapshotHeader struct {
	Magic       [8]byte
	Version     uint32
	Base        bool
	Day         uint32
	Input       uint64
	ConfigBytes uint32
}

// Snapshot describes a stored state: the exchange as it was before an input.
type Snapshot struct {
	Name   string
	Serial uint64
	Day    uint32
	Input  uint64
	Base   bool // it starts a day or a configuration, and is kept for as long as its day is
}

// Snapshots lists a folder's snapshots, oldest first.
func Snapshots(folder disk.Folder) (list []Snapshot, err error) {
	names, err := folder.List()
	for _, name := range names {
		s := Snapshot{Name: name}
		if _, scanErr := fmt.Sscanf(name, snapshotFormat, &s.Serial); scanErr != nil || name != fmt.Sprintf(snapshotFormat, s.Serial) {
			continue
		}
		if err := withFile(folder, name, func(r *io.SectionReader) error {
			header, err := readHeader(r)
			s.Day, s.Input, s.Base = header.Day, header.Input, header.Base
			return err
		}); err != nil {
			return nil, err
		}
		list = append(list, s)
	}
	return list, err
}

func withFile(folder disk.Folder, name string, use func(*io.SectionReader) error) error {
	file, err := folder.Open(name)
	if err != nil {
		return err
	}
	size, err := file.Size()
	if err == nil {
		err = use(io.NewSectionReader(file, 0, size))
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return fmt.Errorf("%s: %w", folder.Path(name), err)
	}
	return nil
}

func readHeader(r io.Reader) (header snapshotHeader, err error) {
	switch err = binary.Read(r, le, &header); {
	case err != nil || header.Magic != snapshotMagic:
		return header, errors.New("it is damaged at offset 0: it has no snapshot's header")
	case header.Version < 1 || header.Version > snapshotVersion:
		return header, fmt.Errorf("it has format version %d, and this lowlat reads only 1 to %d", header.Version, snapshotVersion)
	}
	return header, nil
}

// checkSum comes before anything is restored, so that damage is never taken for state.
func checkSum(file *io.SectionReader) (body *io.SectionReader, err error) {
	size, sum := max(0, file.Size()-4), crc32.New(castagnoli)
	var stored uint32
	if _, err = io.Copy(sum, io.NewSectionReader(file, 0, size)); err == nil {
		err = binary.Read(io.NewSectionReader(file, size, 4), le, &stored)
	}
	if err == nil && stored != sum.Sum32() {
		err = fmt.Errorf("it is damaged before offset %d: it fails its checksum. Without it, recovery starts from the snapshot before", size)
	}
	return io.NewSectionReader(file, 0, size), err
}

// restore fills the State from a snapshot file.
func (s *State) restore(file *io.SectionReader) error {
	body, err := checkSum(file)
	if err != nil {
		return err
	}
	return s.decode(bufio.NewReaderSize(body, 64<<10))
}

func (s *State) decode(r io.Reader) error {
	header, err := readHeader(r)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(io.LimitReader(r, int64(header.ConfigBytes)))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&s.Config); err != nil {
		return fmt.Errorf("its configuration: %w", err)
	}
	if s.Unit, err = unit.New(s.Config, &s.outbox); err != nil {
		return err
	}
	s.Next = header.Input
	if err := s.Unit.Restore(r); err != nil {
		return err
	}
	return s.Streams.Restore(r)
}

// write stores the State under a name that no recovery looks at, as having this configuration.
func (s *State) write(config exchange.Config, base bool) error {
	file, err := s.folder.Edit(unfinished)
	if err != nil {
		return err
	}
	if err = file.Truncate(0); err == nil {
		err = s.encode(io.NewOffsetWriter(file, 0), config, base)
	}
	if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
		return errors.Join(fmt.Errorf("write a snapshot: %w", err), s.folder.Remove(unfinished))
	}
	return nil
}

func (s *State) encode(file io.Writer, config exchange.Config, base bool) error {
	text, err := json.Marshal(config)
	if err != nil {
		return err
	}
	sum := crc32.New(castagnoli)
	w := bufio.NewWriterSize(io.MultiWriter(file, sum), 64<<10)
	header := snapshotHeader{snapshotMagic, snapshotVersion, base, s.Streams.Day(), s.Next, uint32(len(text))}
	if err := cmp.Or(binary.Write(w, le, header), binary.Write(w, le, text), s.Unit.Snapshot(w), s.Streams.Snapshot(w), w.Flush()); err != nil {
		return err
	}
	return binary.Write(file, le, sum.Sum32())
}

// publish gives the file that write made its name. The streams' files must have theirs first.
func publish(folder disk.Folder, serial uint64) error {
	if err := folder.Sync(); err != nil {
		return err
	}
	if err := folder.Rename(unfinished, fmt.Sprintf(snapshotFormat, serial)); err != nil {
		return err
	}
	return folder.Sync()
}

// explicit spells out the defaults, which a later version may change.
func explicit(config exchange.Config) exchange.Config {
	c := &config.Core
	c.Venue, c.Orders, c.Symbols = cmp.Or(c.Venue, market.EDGX), cmp.Or(c.Orders, core.DefaultOrders), cmp.Or(c.Symbols, core.DefaultSymbols)
	c.SpecialOrders, c.Fees = cmp.Or(c.SpecialOrders, core.DefaultSpecialOrders), cmp.Or(c.Fees, new(core.DefaultFees(c.Venue)))
	config.Ports, config.Unit = cmp.Or(config.Ports, exchange.DefaultPorts), cmp.Or(config.Unit, 1)
	return config
}

func sameConfig(a, b exchange.Config) bool {
	x, xErr := json.Marshal(a)
	y, yErr := json.Marshal(b)
	return xErr == nil && yErr == nil && bytes.Equal(x, y)
}
