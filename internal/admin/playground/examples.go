package playground

import (
	"io/fs"
	"strings"

	"lowlat/examples"
	"lowlat/internal/scenario/script"
)

// Example is one of the filings' examples.
type Example struct {
	Name      string `json:"name"`
	Title     string `json:"title"`
	Amendment string `json:"amendment"` // empty if it is about none
	Script    string `json:"script"`
}

// Examples gives the embedded scripts. Each is named after its amendment, and has its title as a first comment.
func Examples() ([]Example, error) {
	files, err := fs.Glob(examples.Scripts, "*.txt")
	all := make([]Example, len(files))
	for i, file := range files {
		text, err := examples.Scripts.ReadFile(file)
		if err != nil {
			return nil, err
		}
		first, _, _ := strings.Cut(string(text), "\n")
		all[i] = Example{Name: strings.TrimSuffix(file, ".txt"), Title: strings.Trim(first, "# \r"), Script: string(text)}
		if amendment, err := script.ParseAmendment(all[i].Name); err == nil {
			all[i].Amendment = amendment.String()
		}
	}
	return all, err
}
