package dense

// The products of 3×3, 6×6 and 9×9 matrices, which are those of the paper's model, keep a whole row of
// sums in registers. They add in the same order as the general loop, and so give the same bits. Each adds
// a·b to dst, given the strides between the rows and the columns of a.

func addProduct3(dst *[9]float64, a []float64, b *[9]float64, aRow, aColumn int) {
	for i := range 3 {
		x, y, z := a[i*aRow], a[i*aRow+aColumn], a[i*aRow+2*aColumn]
		row := (*[3]float64)(dst[3*i:])
		row[0] = row[0] + x*b[0] + y*b[3] + z*b[6]
		row[1] = row[1] + x*b[1] + y*b[4] + z*b[7]
		row[2] = row[2] + x*b[2] + y*b[5] + z*b[8]
	}
}

func addProduct6(dst *[36]float64, a []float64, b *[36]float64, aRow, aColumn int) {
	for i := range 6 {
		row := (*[6]float64)(dst[6*i:])
		s0, s1, s2, s3, s4, s5 := row[0], row[1], row[2], row[3], row[4], row[5]
		for k, at := 0, i*aRow; k <= 30; k, at = k+6, at+aColumn {
			x := a[at]
			s0, s1, s2 = s0+x*b[k], s1+x*b[k+1], s2+x*b[k+2]
			s3, s4, s5 = s3+x*b[k+3], s4+x*b[k+4], s5+x*b[k+5]
		}
		row[0], row[1], row[2], row[3], row[4], row[5] = s0, s1, s2, s3, s4, s5
	}
}

func addProduct9(dst *[81]float64, a []float64, b *[81]float64, aRow, aColumn int) {
	for i := range 9 {
		row := (*[9]float64)(dst[9*i:])
		s0, s1, s2, s3, s4, s5, s6, s7, s8 := row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8]
		for k, at := 0, i*aRow; k <= 72; k, at = k+9, at+aColumn {
			x := a[at]
			if x == 0 { // as is most of a power of the filter's transition
				continue
			}
			s0, s1, s2 = s0+x*b[k], s1+x*b[k+1], s2+x*b[k+2]
			s3, s4, s5 = s3+x*b[k+3], s4+x*b[k+4], s5+x*b[k+5]
			s6, s7, s8 = s6+x*b[k+6], s7+x*b[k+7], s8+x*b[k+8]
		}
		row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8] = s0, s1, s2, s3, s4, s5, s6, s7, s8
	}
}
