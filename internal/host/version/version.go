// Package version names the running build.
package version

import "runtime/debug"

// stamp is set by a release's linker flags: -X lowlat/internal/host/version.stamp=v1.2.3.
var stamp string

// String gives the release's stamp, or else the version that Go took from git, or else "devel".
func String() string {
	if stamp != "" {
		return stamp
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" && build.Main.Version != "(devel)" {
		return build.Main.Version
	}
	return "devel"
}
