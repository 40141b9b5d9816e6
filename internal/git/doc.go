// Package git is the one place that runs the git program.
//
// It uses git's plumbing, which the settings of git log and git diff do not reach, so that a
// repository gives every user the same history.
//
//   - repository.go finds a repository and runs commands in it.
//   - history.go reads the graph of commits, and picks the line through it that C2D records.
//   - changes.go says which files differ between commits.
//   - blobs.go reads files' contents, and content.go turns them into what is checked out.
//
// Package gitimport, below this one, records what these find.
package git
