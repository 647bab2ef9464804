package pack_test

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/tenure-oidc/tenure/internal/store/pack"
)

type part struct {
	Name  string
	Added time.Time
}

type sample struct {
	// early leaves out the last field of each layout, as an older release would.
	early bool

	Text   string
	Number int64
	Parts  []part
	Maybe  *part
	Time   time.Time
	Words  []string
	Rare   map[string]int
	Added  bool
}

func (s *sample) Pack(c *pack.Coder) {
	layout := func(p *part, c *pack.Coder) {
		if pack.Text(c, &p.Name); !s.early {
			pack.Time(c, &p.Added)
		}
	}
	pack.Text(c, &s.Text)
	pack.Int(c, &s.Number)
	pack.List(c, &s.Parts, layout)
	pack.Optional(c, &s.Maybe, layout)
	pack.Time(c, &s.Time)
	pack.Texts(c, &s.Words)
	pack.Foreign(c, &s.Rare, s.Rare != nil, json.Marshal, json.Unmarshal)
	if !s.early {
		pack.Bool(c, &s.Added)
	}
}

var noon = time.Date(2030, 1, 2, 12, 0, 0, int(3*pack.Tick), time.UTC)

func reread(t *testing.T, from, into sample) sample {
	t.Helper()
	data, err := pack.Append(nil, &from)
	if err == nil {
		err = pack.Read(string(data), &into)
	}
	if err != nil {
		t.Fatalf("%+v: %v", from, err)
	}
	return into
}

func samples() []sample {
	return []sample{
		{},
		{Text: "\x00\x00"},
		{Number: math.MinInt64},
		{Words: []string{"", "", ""}},
		{Parts: []part{{}, {}}},
		{Maybe: &part{}},
		{Maybe: &part{Name: strings.Repeat("long", 100)}, Added: true},
		{Time: time.Unix(-1, int64(pack.Tick)).UTC()},
		{Time: time.Unix(0, 0).UTC()},
		{Parts: []part{{"a", noon.AddDate(7000, 0, 0)}, {"", noon}}, Time: noon, Rare: map[string]int{"x": 1}},
	}
}

func TestValuesReadBack(t *testing.T) {
	for _, want := range samples() {
		if got := reread(t, want, sample{}); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestZeroFieldsAtTheEndTakeNoRoom(t *testing.T) {
	if data, err := pack.Append([]byte{0}, &sample{Text: "a"}); err != nil || string(data) != "\x00\x01a" {
		t.Errorf("got %q, %v", data, err)
	}
}

func TestReleasesReadEachOthersLayouts(t *testing.T) {
	later := sample{Parts: []part{{"a", noon.Add(time.Hour)}}, Time: noon, Added: true}
	earlier := sample{early: true, Parts: []part{{Name: "a"}}, Time: noon}
	if got := reread(t, later, sample{early: true}); !reflect.DeepEqual(got, earlier) {
		t.Errorf("the earlier release read %+v", got)
	}
	if got := reread(t, earlier, sample{}); !reflect.DeepEqual(got, sample{Parts: earlier.Parts, Time: noon}) {
		t.Errorf("the later release read %+v", got)
	}
}

func TestMalformedDataIsRefused(t *testing.T) {
	for name, data := range map[string]string{
		"text cut short":    "\x05ab",
		"number cut short":  "\x00\x80",
		"number too long":   "\x00" + strings.Repeat("\xff", 11),
		"list of billions":  "\x00\x00\xff\xff\xff\xff\x7f",
		"fault in a group":  "\x00\x00\x01\x02\x05a",
		"bad foreign value": "\x00\x00\x00\x00\x00\x00\x01{",
	} {
		if pack.Read(data, new(sample)) == nil {
			t.Errorf("%s was read", name)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, s := range samples() {
		data, _ := pack.Append(nil, &s)
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, data string) {
		var read sample
		if pack.Read(data, &read) != nil {
			return
		}
		if again := reread(t, read, sample{}); !reflect.DeepEqual(again, read) {
			t.Fatalf("%+v came back as %+v", read, again)
		}
	})
}
