package wording

import (
	"cmp"
	"strings"
)

// steps cuts a path at the slashes that lie outside its predicates.
func steps(path string) (list []string) {
	start, depth := 0, 0
	var quote rune // that is open
	path = strings.TrimPrefix(path, "/")
	for at, r := range path {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
		case r == '\'' || r == '"':
			quote = r
		case r == '[':
			depth++
		case r == ']':
			depth--
		case r == '/' && depth == 0:
			list, start = append(list, path[start:at]), at+1
		}
	}
	return append(list, path[start:])
}

// LinkEnd names an end of a link by the last step of its path or, for a root element in a collection, by its file.
func LinkEnd(file, path string) string {
	list := steps(path)
	if len(list) == 1 && file != "" {
		return file
	}
	return cmp.Or(Head(list[len(list)-1], longestKey), "/")
}

// FormerParent names the parent that a node has left, with "…" for the first steps that its new path has too.
func FormerParent(oldPath, newPath string) string {
	old, new := steps(oldPath), steps(newPath)
	parent, shared := old[:len(old)-1], 0
	for shared < min(len(parent)-1, len(new)) && parent[shared] == new[shared] {
		shared++
	}
	if shared == 0 {
		return "/" + strings.Join(parent, "/")
	}
	return "…/" + strings.Join(parent[shared:], "/")
}
