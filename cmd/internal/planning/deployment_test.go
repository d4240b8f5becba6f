package planning

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/switchbench/switchbench/cmd/internal/analysis"
	"github.com/switchbench/switchbench/designs"
	"github.com/switchbench/switchbench/estimate"
	"github.com/switchbench/switchbench/internal/cut"
	"github.com/switchbench/switchbench/internal/files/seriesfile"
	"github.com/switchbench/switchbench/internal/reference"
)

// The benchmarks here measure the truth of plans on public series, and not their speed. Run each once:
//
//	go test ./cmd/internal/planning -run none -bench . -benchtime 1x

const fortnight = 14

// A market is a real series, in whole days from a date.
type market struct {
	days  *estimate.Series
	start time.Time
}

func onEachMarket(b *testing.B, measure func(b *testing.B, m market)) {
	for _, source := range []struct{ name, file, outcome string }{{"taxi", "nyc-taxi-30min.csv", "value"}, {"bike", "dc-bike-hourly.csv", "cnt"}} {
		b.Run(source.name, func(b *testing.B) {
			file, err := seriesfile.Read(reference.Path(b, "data/"+source.file), nil, seriesfile.Columns{Outcome: source.outcome})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				measure(b, market{cut.WholeDays(file.Series), file.Start})
			}
		})
	}
}

func (m market) length() int { return m.days.Len() / m.days.StepsPerDay }

// hour is in steps.
func (m market) hour() float64 { return float64(m.days.StepsPerDay) / 24 }

// file returns some days, as if they had been read.
func (m market) file(from, to int) *seriesfile.File {
	steps := m.days.StepsPerDay
	f := &seriesfile.File{Series: cut.Rows(m.days, from*steps, to*steps), Start: m.start.AddDate(0, 0, from), StepLength: fullDay / time.Duration(steps)}
	f.When = func(t int) time.Time { return f.Start.Add(time.Duration(t) * f.StepLength) }
	f.End = f.When(f.Series.Len() - 1)
	return f
}

// plan plans a fortnight's test from the days before one, with --lift 5% and half-lives of none and an hour.
func (m market) plan(tb testing.TB, day int) *Plan {
	request := Request{Days: fortnight, Lift: 0.05, Seed: 1, HalfLives: []float64{0, m.hour()}}
	p, err := FromHistory(context.Background(), m.file(0, day), analysis.Settings{}, request)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// log returns the fortnight from a day, under a schedule and a proportional lift with a half-life of an hour.
func (m market) log(day int, arms []estimate.Arm, lift float64) (log *seriesfile.File, mean float64) {
	log = m.file(day, day+fortnight)
	mean = log.Series.MeanOutcome()
	outcome, exposure := make([]float64, len(arms)), 0.0
	for t, y := range log.Series.Outcome() {
		exposure += (float64(max(arms[t], 0)) - exposure) * (1 - math.Pow(0.5, 1/m.hour()))
		outcome[t] = y * (1 + lift*exposure)
	}
	log.Series.Y, log.Series.Arms = []estimate.Column{{Name: "y", Values: outcome}}, arms
	return log, mean
}

// deploy runs a plan from a day, with the schedule of a seed, and analyses it with --plan and --history.
func (m market) deploy(tb testing.TB, p Plan, day int, seed uint64, lift float64) (headline analysis.Estimate, mean float64) {
	p.seed, p.calendar.start = seed, m.start.AddDate(0, 0, day)
	schedule, err := p.Schedule()
	if err != nil {
		tb.Fatal(err)
	}
	log, mean := m.log(day, schedule.logs[0].Arms, lift)
	request := analysis.Request{Plan: new(schedule.Stored()), History: m.file(0, day)}
	request.Model.P, request.Model.Q = new(0), new(0) // The model is only beside the headline, and its search is slow.
	report, err := analysis.Analyse(log, request)
	if err != nil {
		tb.Fatal(err)
	}
	return report.Headline, mean
}

func one(happened bool) float64 {
	if happened {
		return 1
	}
	return 0
}

// A scorecard sums up deployments, each made with a 5% lift, with none, and with the plan's minimum detectable lift.
type scorecard struct{ runs, squares, level, covered, falsePositives, detectable, detected float64 }

func (s *scorecard) add(b *testing.B, m market, p *Plan, day int, seed uint64) {
	with, mean := m.deploy(b, *p, day, seed, 0.05)
	without, _ := m.deploy(b, *p, day, seed, 0)
	least, _ := m.deploy(b, *p, day, seed, float64(p.MDELift))
	truth := 0.05 * mean
	s.runs++
	s.detectable += float64(p.MDELift)
	s.detected += one(least.Low > 0)
	s.level += mean
	s.squares += (float64(with.ATE) - truth) * (float64(with.ATE) - truth)
	s.covered += one(float64(with.Low) <= truth && truth <= float64(with.High))
	s.falsePositives += one(without.PValue < 0.05)
}

// report gives the RMSE as a share of the fortnights' mean outcome.
func (s scorecard) report(b *testing.B) {
	b.ReportMetric(100*math.Sqrt(s.squares/s.runs)/(s.level/s.runs), "%rmse")
	b.ReportMetric(100*s.covered/s.runs, "%coverage")
	b.ReportMetric(100*s.falsePositives/s.runs, "%false-positives")
	b.ReportMetric(100*s.detectable/s.runs, "%detectable")
	b.ReportMetric(100*s.detected/s.runs, "%power")
}

// Each fortnight of a series' second half is planned from all the days before it, and run under 40 of
// the plan's schedules.
func BenchmarkDeployment(b *testing.B) {
	onEachMarket(b, func(b *testing.B, m market) {
		var score scorecard
		plans := 0.0
		for day := m.length() / 2; day+fortnight <= m.length(); day += fortnight {
			p := m.plan(b, day)
			plans++
			b.Logf("day %d: %s, %+v", day, p.Recommended, p.Analysis)
			for i := range 40 {
				score.add(b, m, p, day, uint64(1000*day+i))
			}
		}
		b.ReportMetric(plans, "plans")
		score.report(b)
	})
}

// One plan is made from the first half of a series or from both, and run on 400 windows of its second
// half or, after four weeks, of both. Only the first of these cases keeps the windows from the plan.
func BenchmarkWindows(b *testing.B) {
	for _, c := range []struct {
		name                string
		fromBoth, runOnBoth bool
	}{{"first-on-second", false, false}, {"both-on-second", true, false}, {"both-on-both", true, true}} {
		b.Run(c.name, func(b *testing.B) {
			onEachMarket(b, func(b *testing.B, m market) {
				const runs = 400
				planned, first := m.length()/2, m.length()/2
				if c.fromBoth {
					planned = m.length()
				}
				if c.runOnBoth {
					first = 28
				}
				p := m.plan(b, planned)
				b.Logf("%s, %+v", p.Recommended, p.Analysis)
				var score scorecard
				for i := range runs {
					score.add(b, m, p, first+i*(m.length()-first-fortnight+1)/runs, uint64(1000+i))
				}
				score.report(b)
			})
		})
	}
}

// Logs with no effect, from 30 windows of a series' second half under each of five designs, are analysed with no flags.
func BenchmarkUnplannedFalseAlarms(b *testing.B) {
	onEachMarket(b, func(b *testing.B, m market) {
		const windows = 30
		half, block := m.length()/2, 4*int(m.hour())
		p := Plan{StepsPerDay: m.days.StepsPerDay}
		var runs, disagreements, falsePositives float64
		for _, design := range []designs.Design{
			designs.AT{FlipDaily: true}, designs.AD{}, designs.UR{}, designs.FixedBlock{Block: block}, designs.Alternating{Block: block, Stagger: true},
		} {
			before := [2]float64{disagreements, falsePositives}
			for i := range windows {
				drawn, err := p.draw(design, fortnight, uint64(i))
				if err != nil {
					b.Fatal(err)
				}
				log, _ := m.log(half+i*(m.length()-half-fortnight+1)/windows, drawn.Arms, 0)
				log.Series.Randomisation.Probabilities = drawn.Probabilities
				report, err := analysis.Analyse(log, analysis.Request{})
				if err != nil {
					b.Fatal(err)
				}
				runs++
				disagreements += one(strings.Contains(strings.Join(report.Warnings, " "), "assumption is wrong"))
				falsePositives += one(report.Headline.PValue < 0.05)
			}
			b.Logf("%T: %g disagreements and %g false positives in %d", design, disagreements-before[0], falsePositives-before[1], windows)
		}
		b.ReportMetric(100*disagreements/runs, "%disagreements")
		b.ReportMetric(100*falsePositives/runs, "%false-positives")
	})
}
