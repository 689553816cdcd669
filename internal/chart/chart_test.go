package chart

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestSaveChoosesTheFormatByExtension(t *testing.T) {
	p := plot.New()
	p.Title.Text = "<b>&"
	for name, want := range map[string]string{"a.svg": "&lt;b&gt;&amp;", "a.PNG": "\x89PNG"} {
		path := filepath.Join(t.TempDir(), name)
		if err := Save(path, p, 200, 100); err != nil {
			t.Fatal(err)
		}
		if data, err := os.ReadFile(path); err != nil || !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q (%v)", name, want, err)
		}
	}
	if err := Save(filepath.Join(t.TempDir(), "a.gif"), p, 200, 100); err == nil {
		t.Error("a .gif was accepted")
	}
}
