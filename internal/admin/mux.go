package admin

import (
	"net/http"
	"net/http/pprof"
	"slices"
	"strings"

	"lowlat/internal/admin/console"
)

// A route is one operation of openapi.json.
type route struct {
	method, path string
	query        []string // the keys that it takes
	http.Handler
}

const healthPath = "/healthz"

// handler puts the guards around the routes. Only the console's files and the health check, which hold no data, are open to all.
func (a *api) handler(token Token, onLoopback bool) http.Handler {
	private := func(next http.Handler) http.Handler { return check(sameOrigin).before(check(token.borne).before(next)) }
	mux, methods := http.NewServeMux(), map[string][]string{}
	routes := a.routes
	if a.View == nil {
		routes = a.followerRoutes
	}
	for _, r := range routes() {
		handler := onlyKeys(r.query).before(r)
		if r.path != healthPath {
			handler = private(handler)
		}
		mux.Handle(r.method+" "+r.path, handler)
		methods[r.path] = append(methods[r.path], r.method)
	}
	for path, allowed := range methods {
		mux.Handle(path, private(only(allowed...).before(http.HandlerFunc(unknownRoute))))
	}
	mux.Handle("/api/", private(http.HandlerFunc(unknownRoute)))
	mux.Handle("/debug/pprof/", private(profiles()))
	mux.Handle("/", files(console.Handler()))
	if onLoopback {
		return check(harden).before(check(loopbackHost).before(mux))
	}
	return check(harden).before(mux)
}

func only(methods ...string) check {
	allowed := strings.Join(methods, ", ")
	return func(h http.Header, r *http.Request) error {
		if slices.Contains(methods, r.Method) {
			return nil
		}
		h.Set("Allow", allowed)
		return problemf(http.StatusMethodNotAllowed, "%.80q takes %s, not %.20s", r.URL.Path, allowed, r.Method)
	}
}

func unknownRoute(w http.ResponseWriter, r *http.Request) {
	fail(w, problemf(http.StatusNotFound, "there is no route %.80q: /api/openapi.json lists them", r.URL.Path))
}

func profiles() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/debug/pprof/", pprof.Index)
	mux.HandleFunc("/debug/pprof/cmdline", pprof.Cmdline)
	mux.HandleFunc("/debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("/debug/pprof/symbol", pprof.Symbol)
	mux.HandleFunc("/debug/pprof/trace", pprof.Trace)
	return mux
}

// files serves the console, with errors like the API's: a mistyped route lands here too.
func files(static http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		wrongMethod := only(http.MethodGet, http.MethodHead)
		switch {
		case r.Method == http.MethodGet || r.Method == http.MethodHead:
			lookup := &fileLookup{ResponseWriter: w}
			if static.ServeHTTP(lookup, r); lookup.missing {
				unknownRoute(w, r)
			}
		case r.URL.Path == "/":
			fail(w, wrongMethod(w.Header(), r))
		default:
			unknownRoute(w, r)
		}
	})
}

// fileLookup holds back a file server's own "not found".
type fileLookup struct {
	http.ResponseWriter
	missing bool
}

func (f *fileLookup) WriteHeader(status int) {
	if f.missing = status == http.StatusNotFound; !f.missing {
		f.ResponseWriter.WriteHeader(status)
	}
}

func (f *fileLookup) Write(p []byte) (int, error) {
	if f.missing {
		return len(p), nil
	}
	return f.ResponseWriter.Write(p)
}
