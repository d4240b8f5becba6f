package kernel

// SubLookup sets each row z_t to y_t less the row index[t] of table.
func SubLookup(z, y, table []float64, index []int32, d int) {
	switch d {
	case 1:
		for t, i := range index {
			z[t] = y[t] - table[i]
		}
	case 3:
		for t, i := range index {
			to, from, row := (*[3]float64)(z[3*t:]), (*[3]float64)(y[3*t:]), (*[3]float64)(table[3*int(i):])
			to[0], to[1], to[2] = from[0]-row[0], from[1]-row[1], from[2]-row[2]
		}
	default:
		for t, i := range index {
			for j, v := range table[int(i)*d:][:d] {
				z[t*d+j] = y[t*d+j] - v
			}
		}
	}
}

// Tally adds each row z_t to the row index[t] of table.
func Tally(table, z []float64, index []int32, d int) {
	switch d {
	case 1:
		for t, i := range index {
			table[i] += z[t]
		}
	case 3:
		for t, i := range index {
			from, row := (*[3]float64)(z[3*t:]), (*[3]float64)(table[3*int(i):])
			row[0], row[1], row[2] = row[0]+from[0], row[1]+from[1], row[2]+from[2]
		}
	default:
		for t, i := range index {
			for j, v := range z[t*d:][:d] {
				table[int(i)*d+j] += v
			}
		}
	}
}
