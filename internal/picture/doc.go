// Package picture draws histories: the evo-graph, as SVG or DOT, plots over time, and an
// entity's lineage.
//
// The SVG holds no script and no style sheet. Its colours are attributes, for a light
// background, and a page may override them by class.
//
// An evo-graph is drawn in four steps. select.go chooses as much of it as can be read.
// evograph.go turns that into marks (a circle for a version, a triangle for a change), chains
// (one node's marks, side by side) and edges. layout.go places the chains as a tree, and
// draw.go writes them out. plot.go and lineage.go stand alone, and svg.go has what all share.
package picture
