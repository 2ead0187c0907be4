package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"

	"lowlat/internal/orderentry/stream"
)

// parcel reads several things in turn, and closes them all.
type parcel struct {
	io.Reader
	closers []io.Closer
}

func (p *parcel) Close() (err error) {
	for _, closer := range p.closers {
		err = errors.Join(err, closer.Close())
	}
	return err
}

// Open implements raft.SnapshotStore. It packs the streams' files in, since the snapshot may be for another node.
func (a *archive) Open(id string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	meta, rest, err := a.SnapshotStore.Open(id)
	if err != nil {
		return nil, nil, err
	}
	whole := &parcel{closers: []io.Closer{rest}}
	p, size, err := readPreamble(rest)
	if err != nil {
		return nil, nil, errors.Join(err, whole.Close())
	}
	loose := p.Files
	if p.Packed {
		loose = nil
	}
	p.Packed = true
	front := p.encode()
	meta.Size += int64(len(front)) - size
	parts := []io.Reader{bytes.NewReader(front)}
	for _, f := range loose {
		file, err := a.folder.Open(f.Name)
		if err != nil {
			return nil, nil, errors.Join(err, whole.Close())
		}
		parts, whole.closers = append(parts, io.NewSectionReader(file, 0, f.Bytes)), append(whole.closers, file)
		meta.Size += f.Bytes
	}
	whole.Reader = io.MultiReader(append(parts, rest)...)
	return meta, whole, nil
}

// unpack may write over blocks that are here already: all hold only what was committed, and so are the same.
func (a *archive) unpack(r io.Reader, files []stream.File) error {
	for _, f := range files {
		if !f.Named() {
			return fmt.Errorf("%.80q is not a stream's file", f.Name)
		}
		file, err := a.folder.Edit(f.Name)
		if err != nil {
			return err
		}
		_, err = io.CopyN(io.NewOffsetWriter(file, 0), r, f.Bytes)
		if err = errors.Join(err, file.Sync(), file.Close()); err != nil {
			return err
		}
	}
	return a.folder.Sync()
}
