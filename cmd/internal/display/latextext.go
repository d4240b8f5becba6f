package display

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Each of these tables is a list of characters, each followed by what stands for it.
const (
	textCommands = `\\textbackslash{} ~\textasciitilde{} ^\textasciicircum{} <\textless{} >\textgreater{} |\textbar{} [{[} ]{]} *{*}
		&\& %\% $\$ #\# _\_ {\{ }\} "{''} –{--} —{---} ‘{` + "`" + `} ’{'} “{` + "``" + `} ”{''} ` + "`{`}" + ` …\ldots{} ß\ss{} æ\ae{} Æ\AE{}
		œ\oe{} Œ\OE{} ø\o{} Ø\O{} ł\l{} Ł\L{} ı\i{} §\S{} £\pounds{} ©\copyright{} ¡!` + "`" + ` ¿?` + "`"
	mathCommands = `α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu µ\mu
		ν\nu ξ\xi οo π\pi ρ\rho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
		Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
		±\pm ×\times ÷\div −- ·\cdot ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty →\rightarrow ←\leftarrow ↔\leftrightarrow ↑\uparrow ↓\downarrow
		√\surd ∈\in ∂\partial ℓ\ell •\bullet †\dagger ‡\ddagger °^\circ ′' «\ll »\gg
		⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁻^- ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9`
	accentCommands = "\u0300\\` \u0301\\' \u0302\\^ \u0303\\~ \u0304\\= \u0306\\u \u0307\\. \u0308\\\" \u030a\\r \u030b\\H \u030c\\v \u0323\\d \u0327\\c \u0326\\c"
	// lookalikes lose nothing.
	lookalikes = `ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX ‐- ‑- €EUR ⁄/ „“`
	// romanised has small letters only.
	romanised = `аa бb вv гg дd еe ёyo жzh зz иi йy кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ'' ыy ь' эe юyu яya
		іi їyi єye ґg ўu јj љlj њnj ћc ђdj џdz đd ðd þth`
)

func lookUp(table string, r rune) (string, bool) {
	for entry := range strings.FieldsSeq(table) {
		if rest, found := strings.CutPrefix(entry, string(r)); found {
			return rest, true
		}
	}
	return "", false
}

func inTable(table string, r rune) bool {
	_, found := lookUp(table, r)
	return found
}

// Unprintable lists the characters of the tables that pdfLaTeX has no letter for without a package.
// [WriteLaTeX] romanises Cyrillic, drops an unknown accent, and writes a code point for the rest.
func Unprintable(tables ...Table) string {
	var lost []rune
	for _, t := range tables {
		text := strings.Join(slices.Concat(append(slices.Clip(t.Rows), t.Header, t.Notes, []string{t.Caption})...), " ")
		for _, r := range norm.NFC.String(text) {
			if _, isExact := printableRune(r); !isExact && !slices.Contains(lost, r) {
				lost = append(lost, r)
			}
		}
	}
	return string(lost)
}

// printable returns text in characters that [escapeLaTeX] knows.
func printable(text string) string {
	var result strings.Builder
	for _, r := range norm.NFC.String(text) {
		replacement, _ := printableRune(r)
		result.WriteString(replacement)
	}
	return result.String()
}

func printableRune(r rune) (text string, isExact bool) {
	switch {
	case unicode.IsSpace(r) || unicode.IsControl(r):
		return " ", true
	case r <= unicode.MaxASCII || inTable(textCommands, r) || inTable(mathCommands, r):
		return string(r), true
	case unicode.Is(unicode.Cf, r):
		return "", true
	case unicode.Is(unicode.Mn, r):
		return "", false
	}
	if text, found := lookUp(lookalikes, r); found {
		return text, true
	}
	if text, found := lookUp(romanised, unicode.ToLower(r)); found {
		if unicode.IsUpper(r) {
			text = strings.ToUpper(text[:1]) + text[1:]
		}
		return text, false
	}
	// What is left may be a letter with accents, or a variant such as a ligature.
	parts := []rune(norm.NFKD.String(string(r)))
	if parts[0] == r || !unicode.In(parts[0], unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Common) {
		return fmt.Sprintf("[U+%04X]", r), false
	}
	if unicode.IsLetter(parts[0]) && parts[0] <= unicode.MaxASCII && len(parts) > 1 && unicode.Is(unicode.Mn, parts[1]) {
		return accented(parts[0], parts[1:])
	}
	isExact = true
	for _, part := range parts {
		partText, partIsExact := printableRune(part)
		text, isExact = text+partText, isExact && partIsExact
	}
	return text, isExact
}

// accented keeps what LaTeX can put on a letter: one accent above, and then one below.
func accented(letter rune, accents []rune) (text string, isExact bool) {
	above, below := "", ""
	for _, accent := range accents {
		switch {
		case !inTable(accentCommands, accent):
		case isBelow(accent):
			below = string(accent)
		case above == "":
			above = string(accent)
		}
	}
	return string(letter) + above + below, above+below == string(accents) || below+above == string(accents)
}

func isBelow(accent rune) bool { return strings.ContainsRune("\u0323\u0326\u0327", accent) }

// escapeLaTeX takes printable text.
func escapeLaTeX(text string) string {
	var letters []string
	for _, r := range text {
		accent, isAccent := lookUp(accentCommands, r)
		last := len(letters) - 1
		switch {
		case !isAccent:
			if r == '-' && last >= 0 && letters[last] == "-" {
				letters[last] = "-{}" // Two hyphens would make a dash.
			}
			letters = append(letters, escapeRune(r))
		case last < 0:
		case letters[last] == "i" && !isBelow(r):
			letters[last] = accent + `{\i}`
		default:
			letters[last] = accent + "{" + letters[last] + "}"
		}
	}
	return strings.Join(letters, "")
}

func escapeRune(r rune) string {
	if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
		return string(r)
	}
	if command, found := lookUp(textCommands, r); found {
		return command
	}
	if command, found := lookUp(mathCommands, r); found {
		return "$" + command + "$"
	}
	return string(r)
}
