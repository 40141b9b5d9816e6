package main

import (
	"fmt"
	"image/color"
	"io"
	"text/tabwriter"
	"time"

	"github.com/evograph/c2d/bench/internal/charts"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
)

func megabytes(bytes int) float64 { return float64(bytes) / 1e6 }

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1000 }

func newTable(w io.Writer, header string) *tabwriter.Writer {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, header)
	return table
}

func (r *run) print(w io.Writer) {
	fmt.Fprintln(w, r.tree.name, r.mix.name)
	table := newTable(w, "version\tsnapshots: elements\tMB\tpaper: elements\tMB\tcompact: elements\tMB\tstore MB\t"+
		"baseline ms\tfrom evoXML\tfrom store\t")
	for version, p := range r.points {
		fmt.Fprintf(table, "%d\t", version)
		for _, s := range []size{p.snapshots, p.paper, p.compact} {
			fmt.Fprintf(table, "%d\t%.1f\t", s.elements, megabytes(s.bytes))
		}
		fmt.Fprintf(table, "%.2f\t", megabytes(p.storeBytes))
		if p.now != (timing{}) {
			fmt.Fprintf(table, "%.0f\t%.0f\t%.1f\t", milliseconds(p.now.baseline),
				milliseconds(p.now.fromEvoXML), milliseconds(p.now.fromStore))
		}
		fmt.Fprintln(table)
	}
	fmt.Fprintln(table)
	table.Flush()
}

// growth returns how many elements a change has added to each form, on average.
func (r *run) growth() (paper, compact float64) {
	first, last, changes := r.points[0], r.last(), float64(r.versions*r.changes)
	return float64(last.paper.elements-first.paper.elements) / changes, float64(last.compact.elements-first.compact.elements) / changes
}

func printSummary(w io.Writer, runs []*run) {
	table := newTable(w, "setting\telements a change: paper\tcompact\tnow: baseline ms\tfrom evoXML\tfrom store\tratio\t"+
		"start: baseline ms\tfrom evoXML\tfrom store\tratio\t")
	for _, r := range runs {
		paper, compact := r.growth()
		fmt.Fprintf(table, "%s %s\t%.1f\t%.2f\t", r.tree.name, r.mix.name, paper, compact)
		for _, t := range []timing{r.last().now, r.last().start} {
			fmt.Fprintf(table, "%.0f\t%.0f\t%.1f\t%.0f\t", milliseconds(t.baseline),
				milliseconds(t.fromEvoXML), milliseconds(t.fromStore), float64(t.baseline)/float64(t.fromStore))
		}
		fmt.Fprintln(table)
	}
	table.Flush()
}

// series is a quantity that is drawn for each mix.
type series struct {
	name  string
	value func(point) float64
}

func drawFigure4(path string, deepRuns, broadRuns []*run) error {
	paper := series{name: "paper's form", value: func(p point) float64 { return megabytes(p.paper.bytes) }}
	compact := series{name: "compact form", value: func(p point) float64 { return megabytes(p.compact.bytes) }}
	store := series{name: "store", value: func(p point) float64 { return megabytes(p.storeBytes) }}
	snapshots := series{name: "all snapshots", value: func(p point) float64 { return megabytes(p.snapshots.bytes) }}
	times := []series{
		{"baseline", func(p point) float64 { return milliseconds(p.now.baseline) }},
		{"from evoXML", func(p point) float64 { return milliseconds(p.now.fromEvoXML) }},
		{"from the store", func(p point) float64 { return milliseconds(p.now.fromStore) }},
	}
	var plots []*plot.Plot
	for _, panel := range []struct {
		title, unit string
		runs        []*run
		series      []series
	}{
		{"(a) Size, deep tree", "MB", deepRuns, []series{paper, compact, store}},
		{"(b) Size, broad tree", "MB", broadRuns, []series{paper, compact, store}},
		{"(c) Keeping every snapshot, deep tree", "MB", deepRuns, []series{snapshots, paper, store}},
		{"(d) Reduction to now, deep tree", "ms", deepRuns, times},
	} {
		chart := charts.New(panel.title, "version", panel.unit)
		addLines(chart, panel.runs, panel.series)
		plots = append(plots, chart)
	}
	return charts.Draw(path, plots)
}

// addLines tells mixes apart by colour, and series by dashes. The legend stands to the right of the lines.
func addLines(chart *plot.Plot, runs []*run, all []series) {
	colors := []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}}
	for i, r := range runs {
		for j, s := range all {
			line := &plotter.Line{LineStyle: plotter.DefaultLineStyle}
			for version, p := range r.points {
				line.XYs = append(line.XYs, plotter.XY{X: float64(version), Y: max(s.value(p), 1e-3)})
			}
			line.Color, line.Dashes = colors[i], plotutil.Dashes(j)
			chart.Add(line)
			if j == 0 {
				chart.Legend.Add(r.mix.name, line)
			}
		}
	}
	for j, s := range all {
		key := &plotter.Line{LineStyle: plotter.DefaultLineStyle}
		key.Dashes = plotutil.Dashes(j)
		chart.Legend.Add(s.name, key)
	}
	var ticks plot.ConstantTicks
	for version := range runs[0].points {
		ticks = append(ticks, plot.Tick{Value: float64(version), Label: fmt.Sprint(version)})
	}
	chart.X.Tick.Marker, chart.X.Max = ticks, chart.X.Max*1.55
	chart.Legend.Left, chart.Legend.XOffs, chart.Legend.TextStyle.Font.Size = false, 0, vg.Points(10)
	charts.LogY(chart, 1)
}
