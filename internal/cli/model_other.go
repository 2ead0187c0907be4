//go:build !darwin

package cli

import (
	"os"
	"strings"
)

// cpuModel adds the numbers to the name, since a virtual machine gives one name to many models, and arm64 gives none.
func cpuModel() string {
	info, _ := os.ReadFile("/proc/cpuinfo")
	first, _, _ := strings.Cut(string(info), "\n\n")
	var name, numbers []string
	for line := range strings.Lines(first) {
		key, value, _ := strings.Cut(line, ":")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		switch key {
		case "model name":
			name = append(name, value)
		case "cpu family", "model", "CPU implementer", "CPU part":
			numbers = append(numbers, key+" "+value)
		}
	}
	return strings.Join(append(name, numbers...), ", ")
}
