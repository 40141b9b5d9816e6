package engine_test

import (
	"fmt"
	"strings"
)

// author writes random expressions from templates, in which a capital in braces stands for
// a random part: see expand.
type author struct {
	dice
	evoPath   bool // beyond XPath 1.0, and where libxml2 departs from it
	temporal  bool
	inChanges bool
}

var (
	axes = []string{
		"", "", "", "", "", "descendant::", "descendant-or-self::", "self::", "parent::", "ancestor::", "ancestor-or-self::",
		"following::", "following-sibling::", "following-sibling::", "preceding::", "preceding-sibling::", "preceding-sibling::",
	}
	positions = []string{
		"1", "1", "2", "3", "last()", "last()", "last() - 1", "position() {C} 2", "2 {C} position()", "position() {C} last()",
		"position() {C} last() - 1", "position() > 1 and position() < 4", "position() mod 2 = 1", "last() > 2", "position() = 2 or {B}", "{N}",
	}
	booleans = []string{
		"{P}", "{P}", "not({P})", "{P} {C} {P}", "{P} {C} {S}", "{N} {C} {P}", "{P} {C} {N}", "{P} = {S}", ". {C} {S}", "{S} {C} {P}", "{X} {C} {X}",
		"({X}) {C} {X} {C} {X}", "{B} and {B}", "{B} or {B}", "boolean({X})", "contains({X}, {S})", "starts-with({P}, {S})",
		"contains(., {S})", "contains(., 'x1')", "starts-with(., {S})", "lang('en')", "true()", "false()",
		"{G}", "{G} {C} {S}", "{P} = {G}", "{G} = name()", "count({G}) {C} 2", "count(. | {P}) = 1",
		"contains({W}, {S})", "starts-with({W}, {S})", "{W} {C} {S}", "{S} = {W}", "{W} = {W}", "boolean({W})", "string-length({W}) {C} {N}",
	}
	numbers = []string{
		"count({P})", "count({P})", "sum({P})", "number({X})", "number()", "string-length({P})", "string-length()", "{N} + {N}", "{N} - ({X})",
		"{N} * 2", "{N} div 2", "{N} mod 2", "-{N}", "floor({N})", "ceiling({N})", "round({N})",
	}
	texts = []string{
		"string({P})", "string({P})", "string()", "name({P})", "name()", "local-name({P})", "namespace-uri({P})", "concat({S}, {P}, {S})",
		"substring({S}, {N})", "substring({P}, {N}, {N})", "substring-before({P}, {S})", "substring-after({P}, {S})", "normalize-space({P})",
		"translate({P}, 'xy1', {S})",
	}
	nodeTexts = []string{
		"string()", "string({P})", "normalize-space()", "normalize-space({P})", "normalize-space({W})", "translate({W}, 'x1 ', ' y')",
	}
	dataForms = []string{
		"ts()", "ts() {O} covers {{T}}", "ts() {O} {R} {{T},{T}}", "ts() {O} {R} {{T},{T}}", "{E} {O} {H}", "{E} {H}", "count({H}) > 2",
	}
	changeForms = []string{
		"tt() {C} 4", "tt() {O} covers {{T}}", "tt() {O} {R} {{T},{T}}", "{E} {O} {D}", "{E} {D}",
		"tt() {O} covers {{Y}}", "tt() {O} {R} {{Y},{T}}", "tt() {O} {R} {{Y},{Y}}", "tt() {O} {R} {{T},{Y}}",
	}
	snapshotForms = []string{
		"at({{T}}, {B})", "{P} {C} at({{T}}, {P})", "at({{T}}, {P})", "at({{T}}, {X}) {C} at({{T}}, {X})",
		"sum(at({{T}}, {P})) {C} {N}", "name(at({{T}}, {P})/..) = {S}", "at({{T}}, string()) != .",
	}
)

func (a author) expand(template string, depth int) string {
	var b strings.Builder
	for i := 0; i < len(template); i++ {
		if i+2 < len(template) && template[i] == '{' && template[i+2] == '}' && template[i+1] > '9' {
			b.WriteString(a.part(template[i+1], depth-1))
			i += 2
		} else {
			b.WriteByte(template[i])
		}
	}
	return b.String()
}

func (a author) part(kind byte, depth int) string {
	d := a.dice
	switch kind {
	case 'X':
		return a.part(pick[byte](d, 'P', 'B', 'N', 'S'), depth)
	case 'P':
		return a.nodes(depth)
	case 'B':
		return a.boolean(depth)
	case 'N':
		if depth <= 0 || d.oneIn(3) {
			return pick(d, "0", "1", "2", "3", "1.5")
		}
		return a.expand(pick(d, numbers...), depth)
	case 'S':
		if depth <= 0 || d.oneIn(2) {
			return pick(d, "''", "'1'", "'2'", "'x'", "'y'", "' '", "'a'")
		}
		if a.evoPath && d.oneIn(5) {
			return a.expand(pick(d, "file()", "file({P})", "file(at({{T}}, /*))"), depth)
		}
		return a.expand(pick(d, texts...), depth)
	case 'W':
		return a.expand(pick(d, nodeTexts...), depth)
	case 'G':
		return pick(d, "following", "following-sibling", "preceding", "preceding-sibling") +
			pick(d, "::*", "::node()", "::a", "::*[last()]", "::*[position() < last()]") + pick(d, "", "", "/@*", "/node()")
	case 'C':
		return pick(d, "=", "=", "!=", "<", "<=", ">", ">=")
	case 'O':
		return pick(d, "", "", "not")
	case 'R':
		return pick(d, "in", "contains", "meets", "equals")
	case 'E':
		return pick(d, "evo-before()", "evo-after()", "evo-both()", "evo-subject()")
	case 'T':
		return pick(d, "start", "now", "now", "now~2", "99", fmt.Sprint(d.IntN(5)), fmt.Sprint(d.IntN(20)))
	case 'Y':
		return pick(d, "1969-12-31", "1970-01", "1970-02", fmt.Sprintf("1970-01-%02d", 1+d.IntN(9)))
	case 'H':
		a.inChanges = true
		return "<//" + a.steps(depth) + ">"
	}
	a.inChanges = false
	return "//" + a.steps(depth)
}

func (a author) boolean(depth int) string {
	switch {
	case a.evoPath && depth >= 0 && a.oneIn(6):
		template := pick(a.dice, snapshotForms...)
		if a.inChanges {
			template, a.inChanges = "at({{T}}, {B})", false
		}
		return "boolean(" + a.expand(template, depth) + ")"
	case a.temporal && a.inChanges && a.oneIn(2):
		return "(" + a.expand(pick(a.dice, changeForms...), depth) + ")"
	case a.temporal && !a.inChanges && a.oneIn(2):
		return "(" + a.expand(pick(a.dice, dataForms...), depth) + ")"
	}
	return a.expand(pick(a.dice, booleans...), depth)
}

func (a author) nodes(depth int) string {
	switch n := a.IntN(16); {
	case depth > 0 && n == 0:
		return a.expand("({P} | {P})", depth)
	case depth > 0 && n == 1:
		return a.expand("({P} | //*)", depth) + a.predicate(depth-1)
	case depth > 0 && n == 2:
		return "(//" + a.steps(depth-1) + ")" + a.predicate(depth-1) + "/" + a.steps(depth-1)
	case depth > 0 && n == 3 && !a.inChanges && a.evoPath:
		return a.expand(pick(a.dice, "id({P})", "id('x y 1 2')/..", "$v", "$v/*", "$v/../node()"), depth)
	}
	return pick(a.dice, "", "", "", "//", "//", "//", "/*/", "../", "../../", ".//", "ancestor::*/") + a.steps(depth)
}

func (a author) steps(depth int) string {
	path := a.step(depth)
	for a.oneIn(3) {
		path += pick(a.dice, "/", "/", "/", "//") + a.step(depth)
	}
	if a.oneIn(5) {
		path += pick(a.dice, "/@k", "/@n", "/@*", "/@id", "/@*[1]")
	}
	return path
}

func (a author) step(depth int) string {
	step := pick(a.dice, axes...)
	switch {
	case a.oneIn(12):
		return pick(a.dice, ".", "..", "..")
	case a.inChanges:
		step = pick(a.dice, step+"*", step+"*", step+"node()", step+"create", step+"commit", step+"remove", step+"fix", step+"*", "@author", "@*")
	case a.evoPath && a.oneIn(4):
		step = pick(a.dice, "@*", "@k", "@p:k", "@q:*", "@xmlns", "@xmlns:p", "attribute::node()", "namespace::*", "namespace::p",
			step+"entity()", step+"entity('a')", step+"p:a", step+"q:*")
	default:
		step += pick(a.dice, "*", "*", "*", "a", "a", "b", "node()", "node()", "node()", "text()", "text()", "comment()", "processing-instruction('a')")
	}
	for depth >= 0 && a.IntN(5) < 2 {
		step += a.predicate(depth - 1)
	}
	return step
}

func (a author) predicate(depth int) string {
	if depth < 0 && !a.temporal || a.oneIn(2) {
		return "[" + a.expand(pick(a.dice, positions...), depth) + "]"
	}
	return "[" + a.boolean(depth) + "]"
}

// expression returns a whole query, whose paths mostly start with many nodes.
func (a author) expression() string {
	depth := 1 + a.IntN(2)
	path := "//" + a.steps(depth)
	if a.temporal && a.oneIn(4) {
		path = a.part('H', depth)
	} else if a.temporal {
		path = "(" + path + ")[" + a.expand(pick(a.dice, dataForms...), depth) + "]"
	}
	if a.evoPath && a.oneIn(10) {
		path = "at({{T}}, " + path + ")"
	}
	return a.expand(pick(a.dice, path, path, path, "count("+path+")", "string("+path+")", "sum("+path+")", "name("+path+")", path+" {C} {X}", "{X}"), depth+1)
}
