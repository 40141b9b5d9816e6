// Package charts draws the experiments' plots.
package charts

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// New returns a chart with its legend at the top left.
func New(title, x, y string) *plot.Plot {
	chart := plot.New()
	chart.Title.Text, chart.X.Label.Text, chart.Y.Label.Text = title, x, y
	chart.Legend.Top, chart.Legend.Left, chart.Legend.XOffs = true, true, vg.Points(6)
	chart.Legend.Padding, chart.Title.Padding = vg.Points(2), vg.Points(4)
	return chart
}

// LogY gives a chart whole powers of ten, up to room times its largest value, so that the legend fits.
func LogY(chart *plot.Plot, room float64) {
	var ticks plot.ConstantTicks
	low, high := math.Floor(math.Log10(chart.Y.Min)), math.Ceil(math.Log10(room*chart.Y.Max))
	for power := low; power <= high; power++ {
		value := math.Pow10(int(power))
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
	}
	chart.Y.Scale, chart.Y.Tick.Marker = plot.LogScale{}, ticks
	chart.Y.Min, chart.Y.Max = math.Pow10(int(low)), math.Pow10(int(high))
}

// Draw writes an even number of charts as one PNG, two in a row.
func Draw(path string, charts []*plot.Plot) error {
	const across, pad = 2, 10
	rows := slices.Collect(slices.Chunk(charts, across))
	image := vgimg.New(across*330, vg.Length(len(rows))*240)
	tiles := draw.Tiles{
		Rows:      len(rows),
		Cols:      across,
		PadX:      2 * pad,
		PadY:      2 * pad,
		PadTop:    pad,
		PadBottom: pad,
		PadLeft:   pad,
		PadRight:  pad,
	}
	for row, canvases := range plot.Align(rows, tiles, draw.New(image)) {
		for column, canvas := range canvases {
			rows[row][column].Draw(canvas)
		}
	}
	var file bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&file); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, file.Bytes(), 0o644)
}
