package city_test

import (
	"testing"

	"github.com/switchbench/switchbench/sim/city"
	"github.com/switchbench/switchbench/sim/internal/misuse/misusetest"
)

func TestCityRefusesMisuse(t *testing.T) {
	s := city.Default()
	s.Scale, s.LearningDays = 0.05, 1
	env, err := s.Build(1)
	if err != nil {
		t.Fatal(err)
	}
	misusetest.RefusesMisuse(t, env)
	if _, err := s.Survey(1, 1, 0); err == nil {
		t.Error("a survey ran under the arm 0")
	}
}
