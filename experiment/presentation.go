package experiment

// A Presentation says how to show results. It does not affect them.
type Presentation struct {
	// Title heads the report, and Note follows it.
	Title string `toml:"title" json:"title"`
	Note  string `toml:"note" json:"note,omitempty"`
	// Baseline is the design with which the others are compared. The default is the first.
	Baseline string `toml:"baseline" json:"baseline,omitempty"`
	// Metric is the error that tables lead with: "mse", the default, or "rmse".
	Metric string `toml:"metric" json:"metric,omitempty" oneof:"mse rmse"`
	// AverageOver names a swept key whose cells are pooled in tables and figures.
	AverageOver string `toml:"average_over" json:"average_over,omitempty"`
}
