// Package git is the one place that runs the git program.
//
// It uses git's plumbing, which the settings of git log and git diff do not reach, so that a
// repository gives every user the same history.
//
//   - repository.go finds a repository and runs commands in it.
//   - history.go reads the graph of commits, and picks the line through it that C2D records.
//   - changes.go says which files differ between commits, and sides.go follows a file back
//     through the side branches of a merge.
//   - blobs.go reads files' contents, and content.go turns them into what is checked out.
//   - status.go reads a work tree's state and git's settings, and setup.go makes git call C2D.
//
// Below this package, gitimport records what these find, and worktree keeps a work tree's indexes.
package git
