package plots

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// crowd is the most points among which there is room worth searching for.
const crowd = 150

// labelDots writes each label at the nearest spot that is clear of the diagonal,
// points, error bars and other labels, and counts those that find no room.
func labelDots(f frame, dots []dot) {
	var taken []vg.Rectangle
	for _, d := range dots {
		at := f.at(d.Predicted, d.Observed)
		taken = append(taken, vg.Rectangle{Min: at.Sub(xy(3, 3)), Max: at.Add(xy(3, 3))})
		if d.Low < d.High {
			taken = append(taken, vg.Rectangle{Min: f.at(d.Predicted, d.Low), Max: f.at(d.Predicted, d.High)})
		}
	}
	style, omitted := letters(smallSize, ink), 0
	for _, d := range dots {
		text := style.shorten(d.Label, 90)
		if text == "" {
			continue
		}
		at, spot, ok := f.at(d.Predicted, d.Observed), vg.Rectangle{}, false
		if len(dots) <= crowd {
			spot, ok = f.freeSpot(at, xy(style.Width(text)+2, smallSize+1), taken)
		}
		if !ok {
			omitted++
			continue
		}
		taken = append(taken, spot)
		anchor := xy(min(max(at.X, spot.Min.X), spot.Max.X), (spot.Min.Y+spot.Max.Y)/2)
		if offset := anchor.Sub(at); offset.Dot(offset) > 6*6 {
			f.line(pen(muted, 0.3), at, anchor)
		}
		f.write(style, xy(spot.Min.X+1, anchor.Y), text)
	}
	if omitted > 0 {
		f.note("Left out for lack of room: " + count(omitted, "label") + ".")
	}
}

// freeSpot finds a free box of some size to the left or right of a point.
func (f frame) freeSpot(at, size vg.Point, taken []vg.Rectangle) (vg.Rectangle, bool) {
	for reach := vg.Length(4); reach < 90; reach += 4 {
		for _, slope := range []vg.Length{0, 0.5, 1, -0.5} {
			right, left := xy(reach, -slope*reach-size.Y/2), xy(-reach-size.X, slope*reach-size.Y/2)
			for _, corner := range []vg.Point{right, left} {
				if spot := (vg.Rectangle{Max: size}).Add(at.Add(corner)); f.free(spot, taken) {
					return spot, true
				}
			}
		}
	}
	return vg.Rectangle{}, false
}

// free reports whether a box is inside the frame, and off the line y = x and
// the boxes taken.
func (f frame) free(spot vg.Rectangle, taken []vg.Rectangle) bool {
	diagonal := func(x vg.Length) vg.Length {
		v := f.x.value(f.x.from + (f.x.to-f.x.from)*float64((x-f.area.Min.X)/f.area.Size().X))
		return f.place(v, v).Y
	}
	offDiagonal := diagonal(spot.Min.X) > spot.Max.Y || diagonal(spot.Max.X) < spot.Min.Y
	return offDiagonal && f.vacant(spot, taken)
}

// vacant reports whether a box is inside the frame and off the boxes taken.
func (f frame) vacant(spot vg.Rectangle, taken []vg.Rectangle) bool {
	inside := f.inside().Contains(spot.Min.Sub(xy(1, 1))) && f.inside().Contains(spot.Max)
	return inside && !slices.ContainsFunc(taken, func(r vg.Rectangle) bool {
		return r.Min.X < spot.Max.X && spot.Min.X < r.Max.X && r.Min.Y < spot.Max.Y && spot.Min.Y < r.Max.Y
	})
}
