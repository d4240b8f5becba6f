package experiment

import (
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/switchbench/switchbench/internal/files/atomicfile"
)

// writeTables writes the folder's CSV files. A shard has no summary, and a pilot that has gone leaves no table.
func (r *Results) writeTables(dir string) error {
	hasPilots := slices.ContainsFunc(r.Cells, func(c CellResults) bool { return c.Pilots != nil })
	for _, t := range []struct {
		wanted        bool
		file, columns string
		rows          func(*CellResults, *csvWriter)
	}{
		{true, replicationsFile, "design estimator replication status ate se low high p_value truth squared_error theory_mse message", (*CellResults).writeReplications},
		{hasPilots, pilotsFile, "replication status q c0 ei_ad ei_at message", (*CellResults).writePilots},
		{r.Shard.Whole(), summaryFile, "design estimator n failed not_identified unconverged doubtful rank truth truth_se bias sd mse mse_se rmse median_squared_error mean_rank mean_se coverage power theory_mse", (*CellResults).writeSummary},
		{r.Shard.Whole(), pairsFile, "estimator design other n mse_difference se", (*CellResults).writePairs},
	} {
		if !t.wanted {
			if err := os.Remove(filepath.Join(dir, t.file)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
			continue
		}
		err := atomicfile.Write(filepath.Join(dir, t.file), func(w io.Writer) error {
			out := newCSVWriter(w)
			for _, p := range r.Cells[0].Params {
				out.text(p.Key)
			}
			out.text(strings.Fields(t.columns)...)
			out.endRow()
			for i := range r.Cells {
				t.rows(&r.Cells[i], out)
			}
			return out.flush()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// given returns a figure that applies, and NaN for one that does not.
func given(applies bool, figure float64) float64 {
	if applies {
		return figure
	}
	return math.NaN()
}

func (c *CellResults) writeReplications(out *csvWriter) {
	truth, _ := c.truth()
	for d, design := range c.Designs {
		for e, estimator := range c.Estimators {
			for replication, squared := range c.SquaredErrors(d, e) {
				x := c.Estimate(d, e, replication)
				if !tried(x.Status) {
					continue
				}
				out.params(c.Params)
				out.text(design.Name, estimator.Name)
				out.integers(replication)
				out.text(string(x.Status))
				interval := x.hasInterval()
				out.numbers(given(x.Status.Obtained(), x.ATE), given(interval, x.SE), given(interval, x.Low), given(interval, x.High),
					given(x.PValue > 0, x.PValue), truth, squared, given(x.TheoryMSE > 0, x.TheoryMSE))
				out.text(strings.Join(x.Messages, " | "))
				out.endRow()
			}
		}
	}
}

func (c *CellResults) writePilots(out *csvWriter) {
	for replication, p := range c.Pilots {
		if !tried(p.Status) {
			continue
		}
		out.params(c.Params)
		out.integers(replication)
		out.text(string(p.Status))
		if len(p.Noise) > 0 {
			out.numbers(float64(len(p.Noise)-1), p.Noise[0], p.Noise.IndicatorAD(), p.Noise.IndicatorAT())
		} else {
			out.text("", "", "", "")
		}
		out.text(strings.Join(p.Messages, " | "))
		out.endRow()
	}
}

func (c *CellResults) writeSummary(out *csvWriter) {
	for _, r := range c.Rows() {
		out.params(c.Params)
		out.text(r.Design, r.Estimator)
		out.integers(r.N, r.Failed, r.NotIdentified, r.Unconverged, r.Doubtful)
		for _, figure := range []Number{r.Rank, r.Truth, r.TruthSE, r.Bias, r.SD, r.MSE, r.MSESE, r.RMSE, r.MedianSquaredError, r.MeanRank, r.MeanSE, r.Coverage, r.Power, r.TheoryMSE} {
			out.numbers(float64(figure))
		}
		out.endRow()
	}
}

func (c *CellResults) writePairs(out *csvWriter) {
	for _, p := range c.Pairs() {
		out.params(c.Params)
		out.text(p.Estimator, p.Design, p.Other)
		out.integers(p.N)
		out.numbers(float64(p.Difference), float64(p.SE))
		out.endRow()
	}
}
