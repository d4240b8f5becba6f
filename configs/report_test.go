package configs_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/configs"
	"github.com/switchbench/switchbench/experiment"
)

const styledReport = `
replications = 2
days = 4
[sweep]
"design.switch.block" = [2, 3]
[report]
designs = ["Switch", "AD"]
estimators = "mean-difference"
names = {"Markov-0.5" = "ε \"coin\"", "design.switch.block" = "Block"}
colours = {Switch-2 = "#0072B2"}
opening = ["sweep"]
cells = true
titles = false
width = 8.4
units = "cm"
y_label = ""
min = 0
figure.violin = {title = "", scale = "log", max = 10}
[report.published]
source = "A paper"
values = [{design = "AD", value = 0}, {design = ["Switch", "Markov-0.5"], name = "Others", value = 1.5}]
`

func TestTheReportsKeysSurviveStoring(t *testing.T) {
	study, err := smallStudy(t, styledReport)
	if err != nil {
		t.Fatal(err)
	}
	study.Presentation.Published.Metric = "mse" // The stored config spells its defaults out.
	again, err := studyOf(t, string(study.Config))
	if err != nil || !reflect.DeepEqual(again.Presentation, study.Presentation) {
		t.Errorf("the stored config gives another report (%v):\n%s", err, study.Config)
	}
	dir := t.TempDir()
	if _, err := experiment.Run(t.Context(), study, experiment.Options{Dir: dir}); err != nil {
		t.Fatal(err)
	}
	r, err := experiment.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	sets := []string{"report.names.Markov-0.5=0.50", "report.figure.violin.max=20", "report.published.values.1.value=2", "report.metric=Power"}
	want, err := smallStudy(t, styledReport, append(sets, "report.published.metric=mse")...)
	if err != nil {
		t.Fatal(err)
	}
	if err := configs.SetReport(r, sets...); err != nil || !reflect.DeepEqual(r.Presentation, want.Presentation) {
		t.Errorf("on stored results the same keys give %+v (%v), want %+v", r.Presentation, err, want.Presentation)
	}
	if violin := (*r.Presentation.Figure)["violin"]; *violin.Max != 20 || *violin.Title != "" || (*r.Presentation.Names)["Markov-0.5"] != "0.50" {
		t.Errorf("the keys were not set: %+v", r.Presentation)
	}
	for set, want := range map[string]string{"days=3": "only keys that start with", "report.widht=3": `did you mean "width"`, "report.baseline=UR": "report.baseline: no design"} {
		if err := configs.SetReport(r, set); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}

func TestBadReportKeys(t *testing.T) {
	for set, want := range map[string]string{
		"metric=pwer":                    `report.metric: "pwer" is not valid; did you mean "power"?`,
		"designs=['AD','Swich']":         `report.designs: no design is named "Swich"; did you mean "Switch"?`,
		"designs=['Switch','Switch-3']":  `"Switch" is there twice`,
		"designs=[]":                     "the list is empty",
		"designs=AD,Switch":              "is not a list",
		"estimators=varma":               "no estimator is named",
		"names.AX=x":                     `report.names: nothing is named "AX"; did you mean "AD"?`,
		"names.AD=Switch":                "would both be called",
		"names.AD=":                      "give one line",
		"names=3":                        "report.names: found 3; give a table",
		"colours.AD=#12":                 "report.colours.AD: ",
		"colours.mean-difference=red":    "report.colours: no design",
		"width=1":                        "report.width: that is 0.394 inches",
		"figure.violin.height=200":       "report.figure.violin.height: that is 78.7 inches",
		"font_size=100":                  "out of range",
		"figure.violins.title=x":         `did you mean "violin"?`,
		"figure.violin.titel=x":          `report.figure.violin.titel: unknown key; did you mean "title"?`,
		"figure.violin.x_scale=sqrt":     "report.figure.violin.x_scale: ",
		"figure.violin.min=-1":           "a log scale cannot reach -1",
		"figure.violin.min=10":           "report.figure.violin.min: 10 is not below max",
		"max=nan":                        "give a finite number",
		"opening=table":                  "report.opening: no figure",
		"published.source=":              "say where",
		"published.values.1={design=[]}": "report.published.values.1: give a design and a value",
		"published.metric=power":         "report.published.values.2.value: 1.5 is impossible",
	} {
		if _, err := smallStudy(t, styledReport, "report."+set); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}
