package engine_test

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

func (o *oracle) call(x *xpath.Call, c situation) value {
	var args []value
	for _, arg := range x.Args {
		args = append(args, o.eval(arg, c))
	}
	if len(args) == 0 {
		args = []value{{nodes: c.context()}}
	}
	first := append(slices.Clip(args[0].nodes), &treeNode{})[0]
	switch x.Name {
	case "last":
		return ofNumber(float64(c.size))
	case "position":
		return ofNumber(float64(c.position))
	case "count":
		return ofNumber(float64(len(args[0].nodes)))
	case "id":
		return elementsByID(c, args[0])
	case "file":
		return ofText(first.filePath())
	case "name":
		return ofText(first.name)
	case "local-name":
		if first.snapshot == nil {
			return ofText(first.name)
		}
		_, local := xmltext.SplitName(first.name)
		return ofText(local)
	case "namespace-uri":
		return ofText(first.uri)
	case "lang":
		for n := c.treeNode; n != nil; n = n.parent {
			if lang := n.attribute("xml:lang"); lang != nil {
				return ofBoolean(strings.HasPrefix(strings.ToLower(lang.value)+"-", strings.ToLower(args[0].asText())+"-"))
			}
		}
		return ofBoolean(false)
	case "sum":
		sum := 0.0
		for _, n := range args[0].nodes {
			sum += ofText(n.stringValue()).asNumber()
		}
		return ofNumber(sum)
	case "true", "false":
		return ofBoolean(x.Name == "true")
	case "boolean", "not":
		return ofBoolean(args[0].asBoolean() == (x.Name == "boolean"))
	case "number":
		return ofNumber(args[0].asNumber())
	case "floor":
		return ofNumber(math.Floor(args[0].asNumber()))
	case "ceiling":
		return ofNumber(math.Ceil(args[0].asNumber()))
	case "round":
		return ofNumber(nearest(args[0]))
	}
	return callOnStrings(x.Name, args)
}

func nearest(v value) float64 { return math.Copysign(math.Floor(v.asNumber()+0.5), v.asNumber()) }

func elementsByID(c situation, arg value) value {
	ids := strings.Fields(arg.asText())
	var found []*treeNode
	for _, n := range arg.nodes {
		ids = append(ids, strings.Fields(n.stringValue())...)
	}
	for _, id := range ids {
		holders := map[graph.Row]*treeNode{} // the first in each file
		for _, n := range slices.Backward(c.current.root.all()) {
			if n.kind == engine.Attribute && n.isID && strings.TrimSpace(n.value) == id {
				holders[n.topLevel().file] = n.parent
			}
		}
		if c.treeNode != nil && holders[c.topLevel().file] != nil {
			found = append(found, holders[c.topLevel().file])
		} else {
			found = slices.AppendSeq(found, maps.Values(holders))
		}
	}
	return ofNodes(found)
}

func callOnStrings(name string, args []value) value {
	var texts []string
	for _, arg := range args {
		texts = append(texts, arg.asText())
	}
	var kept []rune
	switch name {
	case "string", "concat":
		return ofText(strings.Join(texts, ""))
	case "starts-with":
		return ofBoolean(strings.HasPrefix(texts[0], texts[1]))
	case "contains":
		return ofBoolean(strings.Contains(texts[0], texts[1]))
	case "substring-before", "substring-after":
		before, after, found := strings.Cut(texts[0], texts[1])
		if found && name == "substring-before" {
			return ofText(before)
		}
		return ofText(after)
	case "string-length":
		return ofNumber(float64(len([]rune(texts[0]))))
	case "normalize-space":
		return ofText(strings.Join(strings.Fields(texts[0]), " "))
	case "substring":
		for i, r := range []rune(texts[0]) {
			if p := float64(i + 1); p >= nearest(args[1]) && (len(args) == 2 || p < nearest(args[1])+nearest(args[2])) {
				kept = append(kept, r)
			}
		}
	case "translate":
		for _, r := range texts[0] {
			if i, to := slices.Index([]rune(texts[1]), r), []rune(texts[2]); i < 0 {
				kept = append(kept, r)
			} else if i < len(to) {
				kept = append(kept, to[i])
			}
		}
	}
	return ofText(string(kept))
}
