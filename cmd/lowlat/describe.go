package main

import (
	"fmt"
	"slices"
	"strings"

	"lowlat/internal/server"
)

// describeServices puts BOE first, where scripts look for it.
func describeServices(services []server.Service) string {
	var words []string
	for _, service := range services {
		if service.Name == "BOE" {
			words = slices.Insert(words, 0, service.Name, service.Addr)
		} else {
			words = append(words, service.Name, service.Addr)
		}
	}
	return strings.Join(words, " ")
}

// describeAccess says who may log in, and what is kept.
func describeAccess(settings *server.Config) string {
	logins := "Only the configured members may log in.\n"
	if settings.Members == nil {
		logins = fmt.Sprintf("Sandbox: log in as %s with password %s and any SessionSubID.\n", server.SandboxUsername, server.SandboxPassword)
	}
	switch {
	case settings.Cluster.Bind != "":
		return logins + fmt.Sprintf("Raft on %s, with peers %v. Data is kept in %q: what is acknowledged is on a majority's disks.\n",
			settings.Cluster.Bind, settings.Cluster.Peers, settings.Data)
	case settings.Data == "":
		return logins + "Nothing is kept after it stops: that takes --data DIR, with durability process or disk.\n"
	case settings.Store.Sync:
		return logins + fmt.Sprintf("Data is kept in %q with durability disk: what is acknowledged survives a power loss.\n", settings.Data)
	}
	return logins + fmt.Sprintf("Data is kept in %q with durability process: what is acknowledged survives kill -9, but not a power loss.\n", settings.Data)
}

// describeUnit says nothing of an exchange that is not split.
func describeUnit(settings *server.Config) string {
	if len(settings.Units) == 0 && settings.Unit <= 1 {
		return ""
	}
	return fmt.Sprintf("Matching unit %d trades the symbols %v.\n", settings.Unit, settings.Units.Span(settings.Unit))
}

func describeListeners(settings *server.Config) string {
	services := []server.Service{
		{Name: "BOE", Addr: settings.BOE}, {Name: "BOE3", Addr: settings.BOE3}, {Name: "HTTP", Addr: settings.HTTP},
		{Name: "PITCH", Addr: settings.Feed.Addr}, {Name: "PITCH-shm", Addr: settings.Feed.SHM},
	}
	return describeServices(slices.DeleteFunc(services, func(s server.Service) bool { return s.Addr == "" }))
}
