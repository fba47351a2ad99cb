package cull

import (
	"cmp"
	"math"
)

// The clearance of a settled cube is how many cubes around it, in every direction, are settled
// too. It is counted only up to maxClearance: more would take longer than it saves.
const maxClearance = 4

// Layer n has a bit for each cube of a brick whose clearance is above n, by rows.
type layers [maxClearance][brickRows]uint16

// A window has a bit for each cube of a brick, and of those within maxClearance of it, by z and y.
type window [brickZ + 2*maxClearance][brickY + 2*maxClearance]uint32

// measure finds the layers of a brick. It wears the
// settled cubes away from the open ones, a layer at a time.
func (t *Table) measure(b brick, result *layers) {
	w := t.windowAround(b)
	for n := range result {
		w.wear(n + 1)
		for row := range brickRows {
			result[n][row] = uint16(w[maxClearance+row/brickY][maxClearance+row%brickY] >> maxClearance)
		}
	}
}

// unread stands for the marks of a brick that has none yet. All its cubes are open.
var unread marks

// windowAround returns the settled cubes around a brick. Those beyond the volume count as settled.
func (t *Table) windowAround(b brick) (w window) {
	for z := range w {
		for y := range w[z] {
			w[z][y] = math.MaxUint32
		}
	}
	for near := range t.around(b, 1) {
		settled := &cmp.Or(t.marks[t.number(near)].Load(), &unread).settled
		left, front, bottom := (near[0]-b[0]+1)*brickX, (near[1]-b[1])*brickY+maxClearance, (near[2]-b[2])*brickZ+maxClearance
		for z := max(0, bottom); z < min(len(w), bottom+brickZ); z++ {
			for y := max(0, front); y < min(len(w[z]), front+brickY); y++ {
				w[z][y] &^= uint32(uint64(^settled[y-front+brickY*(z-bottom)]) << left >> (brickX - maxClearance))
			}
		}
	}
	return w
}

// wear clears the bit of each cube that has a neighbour without one. It leaves out the rows that
// are within margin of the window's edge, since the brick no longer depends on those.
func (w *window) wear(margin int) {
	for z := margin - 1; z <= len(w)-margin; z++ {
		plane := &w[z]
		before := plane[margin-1]
		for y := margin; y < len(plane)-margin; y++ {
			row := before & plane[y] & plane[y+1]
			before, plane[y] = plane[y], row&(row<<1)&(row>>1)
		}
	}
	for y := margin; y < len(w[0])-margin; y++ {
		before := w[margin-1][y]
		for z := margin; z < len(w)-margin; z++ {
			before, w[z][y] = w[z][y], before&w[z][y]&w[z+1][y]
		}
	}
}
