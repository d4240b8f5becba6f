package city

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/switchbench/switchbench/estimate"
)

// The file was calibrated from generated trips, and stands for the cities that users have stored.
const version1 = "testdata/version1.city"

func TestVersion1OpensWhole(t *testing.T) {
	c, err := Load(version1)
	if err != nil {
		t.Fatal(err)
	}
	var saved bytes.Buffer
	if err := c.encode(&saved); err != nil {
		t.Fatal(err)
	}
	if unzip(t, saved.Bytes()) != unzip(t, read(t, version1)) {
		t.Error("loading and saving the city changes it")
	}
	s := Default()
	s.City = c
	_, sum := survey(t, s, 30, estimate.Control)
	near(t, "daily orders", float64(sum.Placed)/30, c.DailyOrders(), 0.1*c.DailyOrders())
	near(t, "share served", float64(sum.Served)/float64(sum.Placed), 0.9, 0.05)
}

func TestSaveAndLoad(t *testing.T) {
	dir, c := t.TempDir(), corridor().City
	path := filepath.Join(dir, "a.city")
	if err := c.Save(path); err != nil {
		t.Fatal(err)
	}
	wantError(t, new(City).Save(path), "cannot save")
	loaded, err := Load(path)
	if err != nil || !reflect.DeepEqual(loaded, c) {
		t.Errorf("got %+v, %v", loaded, err)
	}
	if files, _ := os.ReadDir(dir); len(files) != 1 {
		t.Errorf("the folder holds %v", files)
	}
}

func TestBadContentIsRefused(t *testing.T) {
	var file bytes.Buffer
	if err := corridor().City.encode(&file); err != nil {
		t.Fatal(err)
	}
	text := unzip(t, file.Bytes())
	for _, c := range []struct{ from, to, words string }{
		{`"version":1`, `"version":2`, "format version 2"},
		{`switchbench-city`, `other`, "not a city file"},
		{`"origin":2`, `"origin":3`, "trip 0 of history: origin is 3"},
		{`"destination":2`, `"destination":-1`, "destination is -1"},
		{`"step":47`, `"step":48`, "step is 48"},
		{`"step":47`, `"step":46`, "step 47 has demand"},
		{`"seconds":600`, `"seconds":0`, "seconds is 0"},
		{`"fare":1}`, `"fare":-1}`, "fare is -1"},
		{`"starts":[1,0,0]`, `"starts":[1,0]`, "starts has 2 entries"},
		{`"starts":[1,0,0]`, `"starts":[0,0,0]`, "starts is zero"},
		{`"speeds_kmh":[30`, `"speeds_kmh":[0`, "speeds_kmh is 0"},
		{`"drivers":150`, `"drivers":0`, "drivers is 0"},
		{`"q":1`, `"q":0`, "repeats"},
		{`"lat":0`, `"lat":91`, "latitude"},
		{`"daily_sd"`, `"daily"`, "unknown field"},
		{`48}]}`, `48}]}{}`, "more follows"},
	} {
		var edited bytes.Buffer
		w := gzip.NewWriter(&edited)
		if _, err := io.WriteString(w, strings.Replace(text, c.from, c.to, 1)); err != nil || w.Close() != nil {
			t.Fatal(err)
		}
		_, err := decode(&edited)
		wantError(t, err, c.words)
	}
}

func TestDamageIsDetected(t *testing.T) {
	whole := read(t, version1)
	want, _ := Load(version1)
	for i := 0; i < len(whole); i += 1 + i%13 {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 4
		// A few bytes of gzip's header, such as the time, carry nothing of the city.
		if c, err := decode(bytes.NewReader(flipped)); err == nil && !reflect.DeepEqual(c, want) {
			t.Fatalf("a flipped bit in byte %d is misread", i)
		}
		if _, err := decode(bytes.NewReader(whole[:len(whole)-1-i])); err == nil {
			t.Fatalf("a file that lacks its last %d bytes opens", i+1)
		}
	}
}

func read(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func unzip(t *testing.T, data []byte) string {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}
