package textfile

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// A language is a rough model of words. It gives each character a cost in bits, which is minus the
// logarithm of its chance, so the cheapest reading of some bytes is the likeliest.
type language struct {
	script script
	// letters lie beyond ASCII. An alphabet's are in lower case, the commonest first. A script of
	// thousands lists only its commonest, in any order.
	letters string
	// everyday holds the rest of such a script's usual characters.
	everyday block
}

type script int

const (
	latinScript script = iota
	otherScript
	wideScript // Chinese, Japanese and Korean
)

// A block is the range of two-byte codes in which a national standard puts its everyday characters.
type block struct {
	encoding    encoding.Encoding
	first, last string
	lowestTrail byte
	size        float64
}

const (
	greek      = "αοιετνρσκπμλυηςάίόέγδήωύχθφώβξζψϊ"
	turkish    = "ıüşçğöİâî"
	hebrew     = "יוהלרמתאבנשדקעםחכספגטןצזךףץ"
	arabic     = "اليمورنتةبدعسفكهقحجأشصطإخزىضغثذئءظآؤپگکچ"
	estonian   = "äõüöšž"
	lithuanian = "šėžųąįūčę"
	latvian    = "āēīšūņļžķģč"
	thai       = "านรอกเ่มงั้ลวยีิดสทตะบปคหแพขจ์ไชใุื็ูำโผถซศึณษธญภฟฐฮฝฉ๊ฤฏฎฑฒฬ"
)

func alphabets(s script, each ...string) []language {
	var languages []language
	for _, letters := range each {
		languages = append(languages, language{script: s, letters: letters})
	}
	return languages
}

// westernLanguages are French, German, Spanish, Portuguese, Italian, Swedish and Finnish, Danish,
// Dutch, Catalan and Icelandic.
func westernLanguages() []language {
	return alphabets(latinScript, "éèàêçôîâûùïëœ", "üäöß", "óíáéñúüºª", "ãçáéíóêõúâôàºª", "àèùòéì", "äöåé", "åøæé",
		"ëéïè", "óéàíèçòúï", "íáóæöðúéýþ")
}

// centralLanguages are Polish, Czech, Slovak, Hungarian, Romanian, and Croatian and Slovene.
func centralLanguages() []language {
	return alphabets(latinScript, "łęąóżśćńź", "íáěéřžčýšůúňťď", "áíčýžšéúľťôňäóď", "áéóöőíüúű", "ăţşîâ", "čšžćđ")
}

// cyrillicLanguages are Russian with Bulgarian, Ukrainian, and Serbian.
func cyrillicLanguages() []language {
	return alphabets(otherScript, "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", "оаніивртескдлумпязьбгчйхцїжюшєщфґ",
		"аиоенрстувдкмјплзгбчшцћхжњљђфџ")
}

// The lists below hold the commonest characters of each language, and those of tables: times, money and places.

func simplifiedChinese() []language {
	return []language{{wideScript, "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方多经" +
		"法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从实日月期间收入订单数量金额价格城市区域组别验照策略司机乘客完取消率平均总计销售营业号编名称类型状态" +
		"北京海广州深圳东南西山江省县元费等待程车点周处",
		block{simplifiedchinese.GBK, "\xb0\xa1", "\xd7\xf9", 0xa1, 3755}}}
}

func traditionalChinese() []language {
	return []language{{wideScript, "的一是不了在人有我他這個們中來上大為和國地到以說時要就出會可也你對生能而子那得於著下自之年過發後作裡用道行所然家種事成方多經" +
		"法學如都同現當沒動面起看定天分還進好小部其些主樣理心本前開但因只從實日月期間收入訂單數量金額價格城市區域組別驗照策略司機乘客完取消率平均總計銷售營業號編名稱類型狀態" +
		"台臺北新高雄桃園香港東南西山縣元費等待程車點週處",
		block{traditionalchinese.Big5, "\xa4\x40", "\xc6\x7e", 0x40, 5401}}}
}

func japaneseLanguage() []language {
	return []language{{wideScript, "あいうえおかがきくけげこごさしじすずせそただちっつてでとどなにのはばまみむめもやょよらりるれろわをん" +
		"ァアィイウェエオカガキクグケコゴサザシジスズセソタダチッツテデトドナニネノハバパビピフブプベペホボポマミムメモャュユョラリルレロワンー" +
		"日時間月年分売上金額数件注文収入料地域都市区県名前合計平均対照群処理実験施策価格円東京大阪本人中国出行車乗客配回率番号店舗付刻曜",
		block{japanese.EUCJP, "\xa4\xa1", "\xcf\xd3", 0xa1, 3200}}}
}

func koreanLanguage() []language {
	return []language{{wideScript, "이다는의에을를하가고지한로기서은사도리자시대인수아어일정나적부으해있상구전라주보만제스것장과국들게그성원소여동용화우위신면" +
		"공개마경문비내계무요조연회오세치관미유트드간날짜월년분매출액금건역군실험처리책격평균합량호번명종류태울산천광남북강운행차승객취완료율배달",
		block{korean.EUCKR, "\xb0\xa1", "\xc8\xfe", 0xa1, 2350}}}
}

// cost returns the bits that it takes to write some text in the language.
func (l language) cost(text string) (bits float64) {
	letters := []rune(l.letters)
	previous := ' '
	for _, c := range text {
		bits += l.characterCost(c, letters) + l.pairCost(previous, c)
		previous = c
	}
	if l.script == otherScript && utf8.RuneCountInString(text) == 1 {
		bits += 5 // a byte on its own is likelier a symbol than a word
	}
	return bits
}

func (l language) characterCost(c rune, letters []rune) float64 {
	const symbols = "¥¢½¼™‰±°§©®«»‘’“”„–—…•·×²³µ№¿¡、。，：（）・　％￥"
	rank := max(slices.Index(letters, c), slices.Index(letters, unicode.ToLower(c)))
	switch {
	case strings.ContainsRune("@[\\]^`{|}~", c):
		return 10
	case c < utf8.RuneSelf || strings.ContainsRune("\u00a0€£", c):
		return 5
	case c == utf8.RuneError || !unicode.IsGraphic(c):
		return 40
	case rank >= 0 && l.script == wideScript:
		return 1 + math.Log2(float64(len(letters)))
	case rank >= 0 && l.script == latinScript: // about one letter in ten has an accent
		return 3 + zipf(rank, len(letters))
	case rank >= 0:
		return zipf(rank, len(letters))
	case strings.ContainsRune(symbols, c):
		return 9
	case l.script == wideScript && l.everyday.holds(c):
		return 1 + math.Log2(l.everyday.size)
	case l.script == wideScript:
		return 22
	case unicode.IsLetter(c):
		return 14
	}
	return 18
}

// zipf returns the cost of a letter, if the chances of an alphabet's letters fall as 1/(rank+4).
func zipf(rank, letters int) float64 {
	return math.Log2(float64(rank+4) * math.Log((float64(letters)+3.5)/3.5))
}

// pairCost charges for what words seldom do: mix scripts, turn to capitals, or have a symbol inside.
func (l language) pairCost(a, b rune) float64 {
	isLatin := func(c rune) bool { return unicode.Is(unicode.Latin, c) }
	switch {
	case l.script == otherScript && a >= utf8.RuneSelf && unicode.IsLetter(a) && unicode.IsDigit(b):
		return 4
	case a < utf8.RuneSelf && b < utf8.RuneSelf || !unicode.IsLetter(b):
		return 0
	case a >= utf8.RuneSelf && !unicode.IsLetter(a) && !unicode.IsMark(a):
		if l.script == wideScript || strings.ContainsRune("\u00a0’‘“«„–¿¡°", a) {
			return 0
		}
		return 6
	case unicode.IsLetter(a) && isLatin(a) != isLatin(b):
		if l.script == wideScript {
			return 6
		}
		return 12
	case unicode.IsLower(a) && unicode.IsUpper(b):
		return 10
	case strings.ContainsRune("ìòù", a), a == ' ' && strings.ContainsRune("ðÐ", b), a == 'õ' && b != 'e':
		return 4 // Western languages have these letters in few places
	case a == 'è':
		return 2
	case unicode.IsUpper(b) && b >= utf8.RuneSelf:
		return 1
	}
	return 0
}

func (b block) holds(c rune) bool {
	code, err := b.encoding.NewEncoder().String(string(c))
	return err == nil && len(code) == 2 && b.first <= code && code <= b.last && code[1] >= b.lowestTrail
}
