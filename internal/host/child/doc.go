// Package child keeps the processes that lowlat starts from outliving it.
package child
