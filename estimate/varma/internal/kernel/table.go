package kernel

// SubLookup sets each row z_t to y_t less the row index[t] of table.
func SubLookup(z, y, table []float64, index []int32, d int) {
	switch d {
	case 1:
		for t, i := range index {
			z[t] = y[t] - table[i]
		}
	case 3:
		y = y[:len(z)]
		for t, k := 0, 0; t < len(z)-2; t, k = t+3, k+1 {
			at := 3 * int(index[k])
			row := table[at : at+3 : at+3]
			z[t], z[t+1], z[t+2] = y[t]-row[0], y[t+1]-row[1], y[t+2]-row[2]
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
		for t, k := 0, 0; t < len(z)-2; t, k = t+3, k+1 {
			at := 3 * int(index[k])
			row := table[at : at+3 : at+3]
			row[0] += z[t]
			row[1] += z[t+1]
			row[2] += z[t+2]
		}
	default:
		for t, i := range index {
			for j, v := range z[t*d:][:d] {
				table[int(i)*d+j] += v
			}
		}
	}
}

// Lookup sets each row z_t to the row index[t] of table.
func Lookup(z, table []float64, index []int32, d int) {
	if d == 3 {
		for t, i := range index {
			*(*[3]float64)(z[3*t:]) = [3]float64(table[3*i:])
		}
		return
	}
	for t, i := range index {
		copy(z[t*d:][:d], table[int(i)*d:])
	}
}
