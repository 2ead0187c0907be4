package remote

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"strconv"

	"lowlat/core"
	"lowlat/core/market"
	"lowlat/internal/host/disk"
	"lowlat/wire/boe"
)

const (
	namesFile = "links.json"
	tagBytes  = 8 // 40 random bits, which leaves a child's ID 11 digits of base 36
)

var nameShape = regexp.MustCompile(`^[A-Z2-7]{8}-[0-9a-z]+$`)

// Names gives each child its ClOrdID: a tag of the run that sent it, and its ID. IDs alone would
// repeat after a start without data, and a replay could then credit a child with another's fills.
type Names struct {
	Tag     string                  `json:"tag"`
	Earlier map[core.OrderID]string `json:"earlier,omitempty"` // the tags of recovered children
	Linked  market.VenueSet         `json:"linked"`            // the venues that the run links to
}

func (n Names) tag(id core.OrderID) string {
	if tag, recovered := n.Earlier[id]; recovered {
		return tag
	}
	return n.Tag
}

func (n Names) of(id core.OrderID) boe.ClOrdID {
	return boe.MakeClOrdID(n.tag(id) + "-" + strconv.FormatUint(uint64(id), 36))
}

// Next gives the names of the run after n's, which has recovered some children.
func (n Names) Next(linked market.VenueSet, recovered []core.Child) Names {
	next := Names{Tag: rand.Text()[:tagBytes], Earlier: map[core.OrderID]string{}, Linked: linked}
	for _, child := range recovered {
		if n.Linked.Has(child.Venue) {
			next.Earlier[child.ID] = n.tag(child.ID)
		}
	}
	return next
}

// NamesFile keeps Names in a data folder.
type NamesFile struct{ Folder disk.Folder }

// LoadNames gives those of the last run, or the zero value.
func (f NamesFile) LoadNames() (n Names, _ error) {
	folder := f.Folder
	file, err := folder.Open(namesFile)
	if errors.Is(err, fs.ErrNotExist) {
		return n, nil
	} else if err != nil {
		return n, err
	}
	size, err := file.Size()
	if err == nil {
		err = json.NewDecoder(io.NewSectionReader(file, 0, size)).Decode(&n)
	}
	if err == nil && !nameShape.MatchString(n.of(0).String()) {
		err = fmt.Errorf("%.20q is not a tag", n.Tag)
	}
	if err = errors.Join(err, file.Close()); err != nil {
		return n, fmt.Errorf("%s is damaged; without it, children at other venues are taken as returned: %w", folder.Path(namesFile), err)
	}
	return n, nil
}

// StoreNames replaces the names whole. It must have returned before a child is sent.
func (f NamesFile) StoreNames(n Names) error {
	folder := f.Folder
	const draft = namesFile + ".new"
	text, err := json.Marshal(n)
	if err != nil {
		return err
	}
	file, err := folder.Edit(draft)
	if err != nil {
		return err
	}
	_, err = file.WriteAt(text, 0)
	if err = errors.Join(err, file.Truncate(int64(len(text))), file.Sync(), file.Close()); err != nil {
		return err
	}
	return errors.Join(folder.Rename(draft, namesFile), folder.Sync())
}
