package cli

import (
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"golang.org/x/sys/unix"

	"lowlat/internal/host/cpu"
	"lowlat/internal/host/version"
)

// Origin is what a saved report needs for its figures to be compared with another's.
type Origin struct {
	Machine  Machine           `json:"machine"`
	Build    Build             `json:"build"`
	Settings map[string]string `json:"settings"` // the command's flags and arguments, by name
}

// Machine is where a report was made.
type Machine struct {
	CPU    string `json:"cpu"`
	CPUs   int    `json:"usable_cpus"`
	Kernel string `json:"kernel"`
	OS     string `json:"os"`
	Arch   string `json:"arch"`
}

// Build is the binary that made a report.
type Build struct {
	Version string `json:"version"`
	Commit  string `json:"commit"` // empty if it was not built from a checkout
	Go      string `json:"go"`
	PGO     string `json:"pgo"` // the profile's name, or "off"
	Tags    string `json:"tags"`
}

// OriginOf describes this process, and the values that the command's flags have now.
func OriginOf(command *kong.Context) Origin {
	var system unix.Utsname
	_ = unix.Uname(&system) // fails only for a bad pointer
	return Origin{
		Machine:  Machine{cpuModel(), cpu.Usable(), unix.ByteSliceToString(system.Release[:]), runtime.GOOS, runtime.GOARCH},
		Build:    thisBuild(),
		Settings: settingsOf(command.Selected()),
	}
}

func thisBuild() Build {
	build := Build{Version: version.String(), Go: runtime.Version(), PGO: "off"}
	info, known := debug.ReadBuildInfo()
	if !known {
		return build
	}
	for _, setting := range info.Settings {
		switch setting.Key {
		case "vcs.revision":
			build.Commit = setting.Value
		case "-pgo":
			build.PGO = filepath.Base(setting.Value)
		case "-tags":
			build.Tags = setting.Value
		}
	}
	return build
}

// settingsOf leaves out the flags that are tagged as secret.
func settingsOf(command *kong.Node) map[string]string {
	settings := map[string]string{}
	for _, flag := range command.Flags {
		if !flag.Tag.Has("secret") {
			settings[flag.Name] = valueText(flag.Target, ",")
		}
	}
	for _, argument := range command.Positional {
		settings[argument.Name] = valueText(argument.Target, " ")
	}
	return settings
}

func valueText(value reflect.Value, separator string) string {
	value = reflect.Indirect(value)
	if !value.IsValid() {
		return ""
	}
	list, isList := reflect.TypeAssert[[]string](value)
	if isList {
		return strings.Join(list, separator)
	}
	return fmt.Sprint(value)
}

// Lines is the Origin for a reader. What a user typed is quoted, and so cannot begin a line.
func (o Origin) Lines() []string {
	m, b, settings := o.Machine, o.Build, "Settings:"
	for _, name := range slices.Sorted(maps.Keys(o.Settings)) {
		settings += fmt.Sprintf(" %s=%q", name, o.Settings[name])
	}
	return []string{
		fmt.Sprintf("Machine: %s, %d usable CPUs, %s/%s, kernel %s", m.CPU, m.CPUs, m.OS, m.Arch, m.Kernel),
		fmt.Sprintf("Build: lowlat %s, commit %q, %s, PGO %s, tags %q", b.Version, b.Commit, b.Go, b.PGO, b.Tags),
		settings,
	}
}
