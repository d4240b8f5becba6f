package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"

	"github.com/switchbench/switchbench/experiment"
	"github.com/switchbench/switchbench/internal/version"
)

//go:embed page.html
var pageTemplate string

// A page is what report.html shows.
type page struct {
	experiment.Presentation
	Config, Legend string
	Overview       []*figure
	Sections       []section
	Warnings       []string
}

func (p page) write(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		"version": func() string { return version.Number },
		"caption": func(f *figure) string { return f.caption },
		"name":    func(f *figure) string { return slug(f.name) },
		// As an image, an SVG can run nothing and load nothing.
		"source": func(f *figure) template.URL {
			return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg))
		},
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
