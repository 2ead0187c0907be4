package replay

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"lowlat/internal/scenario/input"
)

const (
	pcapngMagic = "\x0a\x0d\x0d\x0a"
	// maxFrame is tcpdump's limit. It replaces the file's own, which writers get wrong.
	maxFrame = 262_144
)

// pcapMagics are those of microsecond and nanosecond files, in both byte orders.
var pcapMagics = []string{"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d"}

func isCapture(file *input.File) bool {
	magic := string(file.Head(len(pcapngMagic)))
	return magic == pcapngMagic || slices.Contains(pcapMagics, magic)
}

// capture reads the packets of a pcap or pcapng file.
type capture struct {
	gopacket.PacketDataSource
	link layers.LinkType // of a pcap; a pcapng gives each packet's
}

// packet has no payload unless it is UDP.
type packet struct {
	time    time.Duration // since 1970
	to      channel
	payload []byte
	length  int // of the payload as sent, which the capture may have cut
}

type channel struct {
	host gopacket.Endpoint
	port layers.UDPPort
}

func openCapture(file *input.File) (c capture, err error) {
	defer explainDamage(&err)
	if string(file.Head(len(pcapngMagic))) == pcapngMagic {
		c.PacketDataSource, err = pcapgo.NewNgReader(&checkedBlocks{file: file}, pcapgo.NgReaderOptions{WantMixedLinkType: true})
		return c, err
	}
	reader, err := pcapgo.NewReader(file)
	if err != nil {
		return c, err
	}
	reader.SetSnaplen(maxFrame)
	return capture{reader, reader.LinkType()}, nil
}

// explainDamage also catches the panics of pcapgo, which trusts some of a pcapng file's lengths.
func explainDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the capture is damaged: %v", cause)
	} else if errors.Is(*err, io.EOF) || errors.Is(*err, io.ErrUnexpectedEOF) {
		*err = errors.New("the capture is cut short")
	}
}

func (c capture) next() (p packet, found bool, err error) {
	defer explainDamage(&err)
	frame, info, err := c.ReadPacketData()
	if errors.Is(err, io.EOF) && info.CaptureLength == 0 {
		return p, false, nil
	} else if err != nil {
		return p, false, err
	}
	if len(info.AncillaryData) > 0 {
		c.link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	p.time = time.Duration(info.Timestamp.UnixNano())
	decoded := gopacket.NewPacket(frame, c.link, gopacket.DecodeOptions{Lazy: true, NoCopy: true})
	if udp, ok := decoded.TransportLayer().(*layers.UDP); ok && decoded.NetworkLayer() != nil {
		p.to = channel{decoded.NetworkLayer().NetworkFlow().Dst(), udp.DstPort}
		p.payload, p.length = udp.Payload, int(udp.Length)-len(udp.Contents)
	}
	return p, true, nil
}

// statesItsLength is what tells a PITCH block from other traffic.
func (p packet) statesItsLength() bool {
	return len(p.payload) >= 2 && int(binary.LittleEndian.Uint16(p.payload)) == p.length
}
