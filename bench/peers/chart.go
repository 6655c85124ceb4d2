package main

import (
	"errors"
	"image/color"
	"math"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

var (
	panels = [][]comparison{{parentsVsGAP, loadingVsGAP}, {closenessVsLibraries, betweennessVsLibraries}}

	winColor  = color.RGBA{R: 0x1f, G: 0x6f, B: 0xb2, A: 0xff}
	lossColor = color.RGBA{R: 0xd5, G: 0x5e, A: 0xff}
)

// drawChart writes a panel of bars for each of the main comparisons.
func drawChart(all results, path string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	plotter.DefaultFont = plot.DefaultFont
	plots := make([][]*plot.Plot, len(panels))
	for i, line := range panels {
		for _, c := range line {
			p, err := panel(all, c)
			if err != nil {
				return err
			}
			plots[i] = append(plots[i], p)
		}
	}
	image := vgimg.NewWith(vgimg.UseWH(10*vg.Inch, 7.5*vg.Inch), vgimg.UseDPI(144))
	const pad = 12
	tiles := draw.Tiles{Rows: len(plots), Cols: len(plots[0]), PadX: 2 * pad, PadY: 2 * pad, PadTop: pad, PadBottom: pad, PadLeft: pad, PadRight: pad}
	for i, canvases := range plot.Align(plots, tiles, draw.New(image)) {
		for j, canvas := range canvases {
			plots[i][j].Draw(canvas)
		}
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = vgimg.PngCanvas{Canvas: image}.WriteTo(file)
	return errors.Join(err, file.Close())
}

// panel draws logarithms, so that bars start at a tie and losses point left.
func panel(all results, c comparison) (*plot.Plot, error) {
	p := plot.New()
	p.Title.Text, p.Title.Padding = c.title, 6
	p.X.Label.Text, p.X.Label.TextStyle.Font.Size = "times as fast (log scale)", 10
	var names []string
	var labels plotter.XYLabels
	for _, name := range slices.Backward(all.graphs(c.task)) {
		f, ok := c.ratio(all[c.task][name])
		if !ok {
			continue
		}
		length := math.Log10(f.Value)
		bar, err := plotter.NewBarChart(plotter.Values{length}, 10)
		if err != nil {
			return nil, err
		}
		bar.Horizontal, bar.XMin, bar.LineStyle.Width, bar.Color = true, float64(len(names)), 0, winColor
		if length < 0 {
			bar.Color = lossColor
		}
		p.Add(bar)
		labels.XYs = append(labels.XYs, plotter.XY{X: max(length, 0), Y: bar.XMin})
		names, labels.Labels = append(names, name), append(labels.Labels, f.format("×"))
	}
	if len(names) == 0 {
		p.HideAxes()
		p.X.Label.Text = "not measured"
		return p, nil
	}
	text, err := plotter.NewLabels(labels)
	if err != nil {
		return nil, err
	}
	text.Offset = vg.Point{X: 4, Y: -3}
	p.Add(text)
	p.NominalY(names...)
	p.X.Max, p.Y.Min, p.Y.Max = max(p.X.Max, 0.3)*1.2, -0.6, float64(len(names))-0.4
	p.X.Tick.Marker = plot.TickerFunc(ratioTicks)
	return p, nil
}

func ratioTicks(low, high float64) (ticks []plot.Tick) {
	steps := []float64{1, 2, 5}
	if high-low > 2.5 {
		steps = steps[:1]
	}
	for power := int(math.Floor(low)); float64(power) <= high; power++ {
		for _, step := range steps {
			ratio := step * math.Pow10(power)
			ticks = append(ticks, plot.Tick{Value: math.Log10(ratio), Label: strconv.FormatFloat(ratio, 'f', -1, 64)})
		}
	}
	return ticks
}
