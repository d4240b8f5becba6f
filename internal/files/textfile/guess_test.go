package textfile

import (
	"io"
	"strings"
	"testing"
)

// saveAndRead writes a text in a code page, and reads it back with that stated or not.
func saveAndRead(t *testing.T, text, page, stated string) (got, guess string) {
	t.Helper()
	written, err := Encoding(page)
	if err != nil {
		t.Fatal(err)
	}
	data, err := written.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	told, err := Encoding(stated)
	if err != nil {
		t.Fatal(err)
	}
	r := NewReader(strings.NewReader(data), told)
	decoded, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(decoded), r.Guess()
}

func TestCodePagesAreRecognised(t *testing.T) {
	for page, texts := range map[string][]string{
		"Windows-1252": {"Zürich,Größe", "São Paulo,Málaga,Besançon,Tromsø", "£12,5 €", "CAFÉ,20°C", "1\u00a0234"},
		"Windows-1250": {"czas,przychód,Łódź,Wrocław", "čas,tržby,Plzeň", "Győr,Pécs,idő", "Timişoara,Constanţa"},
		"Windows-1251": {"время,группа,выручка", "Москва", "ВЫРУЧКА,ДАТА", "Київ,Львів"},
		"Windows-1253": {"ώρα,έσοδα,Αθήνα"},
		"Windows-1254": {"İstanbul,sipariş,kazanç"},
		"Windows-1255": {"תאריך,הכנסות,ירושלים"},
		"Windows-1256": {"الوقت,الإيرادات,القاهرة"},
		"Windows-1257": {"Rīga,Liepāja,ieņēmumi"},
		"Windows-874":  {"เวลา,รายได้,กรุงเทพ"},
		"KOI8-R":       {"время,группа,выручка"},
		"IBM866":       {"время,группа,выручка"},
		"Macintosh":    {"Zürich,Köln,Gebühr"},
		"Shift-JIS":    {"日時,群,売上", "タクシー", "表示|ソート|予約"}, // the last has \ and | within its characters
		"EUC-JP":       {"日時,売上,タクシー"},
		"GBK":          {"时间,分组,收入", "北京", "对照组,实验组"},
		"Big5":         {"時間,組別,收入", "台北,高雄"},
		"EUC-KR":       {"시간,그룹,매출", "서울,부산"},
	} {
		for _, text := range texts {
			text += "\n2024-01-01,1,2\n"
			if got, guess := saveAndRead(t, text, page, ""); got != text || !strings.Contains(guess, "read as "+page) {
				t.Errorf("%s: %q was read as %q: %s", page, text, got, guess)
			}
		}
	}
}

func TestCodePageIsFoundFarIntoAFile(t *testing.T) {
	for _, before := range []int{guessLength/4 - 1, guessLength} {
		text := strings.Repeat("1,2\n", before) + "Москва,Казань\n"
		if got, guess := saveAndRead(t, text, "cp1251", ""); got != text || !strings.Contains(guess, `"Москва"`) {
			t.Errorf("got %q: %s", got[4*before:], guess)
		}
	}
}

func TestDoubtIsSaidAndCanBeSettled(t *testing.T) {
	got, guess := saveAndRead(t, "Poznań", "Windows-1250", "")
	if got != "Poznañ" || !strings.Contains(guess, `Windows-1252 ("Poznañ"), though it may be Windows-1250 ("Poznań")`) {
		t.Errorf("got %q: %s", got, guess)
	}
	for _, name := range []string{"windows-1250", "CP1250", "1250", "latin2"} {
		if got, guess := saveAndRead(t, "Poznań", "Windows-1250", name); got != "Poznań" || guess != "" {
			t.Errorf("with %s, got %q: %s", name, got, guess)
		}
	}
	if got, _ := saveAndRead(t, "\uFEFFPoznań", "UTF-8", "GBK"); got != "Poznań" {
		t.Errorf("a byte-order mark was overruled: %q", got)
	}
	if _, err := Encoding("klingon"); err == nil || !strings.Contains(err.Error(), "--encoding") {
		t.Errorf("got %v", err)
	}
}

func TestUnicodeIsNeverGuessedAt(t *testing.T) {
	text := strings.Repeat("北", guessLength) // one line, which no cut may split within a character
	if got, guess := saveAndRead(t, text, "UTF-8", ""); got != text || guess != "" {
		t.Errorf("guessed that %s", guess)
	}
}
