// This file splits SQL into tokens, as the database will.

package gormauth

import (
	"strconv"
	"strings"

	"github.com/waaseyaa/accessgen/runtime/query"
)

type tokenKind uint8

const (
	noToken     tokenKind = iota
	wordToken             // a keyword, or a name with no quotes
	quotedToken           // a name in quotes
	stringToken
	numberToken // a number, or a variable of the server
	paramToken
	symbolToken // one byte of punctuation
)

// A token is a part of a statement. Joining each token's space and text gives the statement back.
type token struct {
	// space is the blanks and comments before it.
	space, text string
	// depth counts the parentheses around it. A parenthesis is outside itself.
	depth int32
	// param is the index of a placeholder's variable.
	param int32
	kind  tokenKind
	// dotted is whether it follows a dot, where no word is a keyword.
	dotted bool
	// trusted is whether it is part of a subquery that runs AsSystem.
	trusted bool
}

// is reports whether t is one of the given keywords or symbols.
func (t *token) is(texts ...string) bool {
	if t.kind != symbolToken && (t.kind != wordToken || t.dotted) {
		return false
	}
	for _, text := range texts {
		if len(text) == len(t.text) && strings.EqualFold(text, t.text) {
			return true
		}
	}
	return false
}

// name returns what t would name, or "". A string counts, since SQLite takes one for a name where it needs a name.
func (t *token) name() string {
	switch t.kind {
	case wordToken:
		return t.text
	case quotedToken, stringToken:
		quote := t.text[len(t.text)-1:]
		return strings.ReplaceAll(t.text[1:len(t.text)-1], quote+quote, quote)
	default:
		return ""
	}
}

type tokens []token

// at returns a token, which beyond either end is of no kind and outside all parentheses.
func (ts tokens) at(i int) *token {
	if i < 0 || i >= len(ts) {
		return &token{depth: -1}
	}
	return &ts[i]
}

// tokenize fails on text that the database might split otherwise.
func (g *guard) tokenize(text string) (tokens, error) {
	if strings.IndexByte(text, 0) >= 0 {
		return nil, unreadable("a NUL byte")
	}
	ts := make(tokens, 0, len(text)/5+4)
	var depth, params int32
	for {
		start, err := g.skipSpace(text)
		if err != nil || start == len(text) {
			return ts, err
		}
		kind, n, err := g.nextToken(text[start:])
		if err != nil {
			return nil, err
		}
		t := token{space: text[:start], text: text[start : start+n], kind: kind, depth: depth}
		t.dotted = len(ts) > 0 && ts[len(ts)-1].text == "."
		switch {
		case t.text == "(":
			depth++
		case t.text == ")":
			if depth--; depth < 0 {
				return nil, unreadable("a parenthesis that closes nothing")
			}
			t.depth = depth
		case kind == paramToken && t.text == "?":
			t.param, params = params, params+1
		case kind == paramToken:
			number, _ := strconv.ParseInt(t.text[1:], 10, 32) // What is no number then has no variable.
			t.param = int32(number) - 1
		}
		ts, text = append(ts, t), text[start+n:]
	}
}

func unreadable(what string) error {
	return unchecked("its SQL has %s; pass values as arguments, or run it with access.AsSystem", what)
}

// skipSpace returns the length of the blanks and comments that text starts with.
func (g *guard) skipSpace(text string) (int, error) {
	for i := 0; i < len(text); {
		switch rest := text[i:]; {
		case rest[0] <= ' ':
			i++
		case g.dialect == query.SQLite && strings.HasPrefix(rest, "\ufeff"):
			i += len("\ufeff")
		case g.startsLineComment(rest):
			ends := "\n"
			if g.dialect == query.Postgres {
				ends = "\n\r"
			}
			n := strings.IndexAny(rest, ends)
			if n < 0 {
				return len(text), nil
			}
			i += n
		case strings.HasPrefix(rest, "/*"):
			n, err := g.blockComment(rest)
			if err != nil {
				return 0, err
			}
			i += n
		default:
			return i, nil
		}
	}
	return len(text), nil
}

func (g *guard) startsLineComment(text string) bool {
	if g.dialect != query.MySQL {
		return strings.HasPrefix(text, "--")
	}
	// To MySQL, 1--1 is a subtraction.
	return text[0] == '#' || strings.HasPrefix(text, "--") && (len(text) == 2 || text[2] <= ' ' || text[2] == 0x7f)
}

func (g *guard) blockComment(text string) (int, error) {
	if g.dialect == query.MySQL && (strings.HasPrefix(text, "/*!") || strings.HasPrefix(text, "/*M!")) {
		return 0, unreadable("a comment that the server runs")
	}
	for i, open := 2, 1; i+1 < len(text); i++ {
		switch pair := text[i : i+2]; {
		case pair == "*/":
			if i, open = i+1, open-1; open == 0 {
				return i + 1, nil
			}
		case pair == "/*" && g.dialect == query.Postgres:
			i, open = i+1, open+1
		}
	}
	return 0, unreadable("a comment with no end")
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' || c == '$' || c >= 0x80
}

// span returns the end of the run of bytes, from the given one on, that pass a test.
func span(text string, from int, test func(byte) bool) int {
	for from < len(text) && test(text[from]) {
		from++
	}
	return from
}

// nextToken returns the kind and the length of the token that text starts with.
func (g *guard) nextToken(text string) (tokenKind, int, error) {
	postgres, sqlite := g.dialect == query.Postgres, g.dialect == query.SQLite
	switch c := text[0]; {
	case c == '\'':
		return g.quoted(stringToken, text, 1, '\'')
	case c == '"' || c == '`' && !postgres:
		return g.quoted(quotedToken, text, 1, c)
	case c == '[' && sqlite:
		return g.quoted(quotedToken, text, 1, ']')
	case c == '?' && !postgres:
		return paramToken, span(text, 1, isDigit), nil
	case c == '$' && postgres:
		return dollar(text)
	case postgres && c|0x20 == 'e' && strings.HasPrefix(text[1:], "'"):
		return g.quoted(stringToken, text, 2, '\'')
	case postgres && c|0x20 == 'u' && strings.HasPrefix(text[1:], `&"`):
		return 0, 0, unreadable("a name with Unicode escapes")
	case sqlite && strings.IndexByte("$@:#", c) >= 0:
		// SQLite lets such a variable end in parentheses, within which quotes mean nothing.
		n := span(text, 1, isWordByte)
		if strings.HasPrefix(text[n:], "(") {
			return 0, 0, unreadable("a variable with a suffix")
		}
		return numberToken, n, nil
	case c == '@' && g.dialect == query.MySQL:
		return numberToken, span(text, 1, func(c byte) bool { return c == '.' || isWordByte(c) }), nil
	case isDigit(c):
		return g.number(text)
	case isWordByte(c):
		return wordToken, span(text, 0, isWordByte), nil
	case c == '\\':
		return 0, 0, unreadable("a backslash outside a string")
	default:
		return symbolToken, 1, nil
	}
}

// number measures a number, which a keyword may follow at once, as in 1.FROM.
func (g *guard) number(text string) (tokenKind, int, error) {
	if g.dialect == query.MySQL && (strings.HasPrefix(text, "0x") || strings.HasPrefix(text, "0b")) {
		return wordToken, span(text, 0, isWordByte), nil
	}
	n := span(text, 0, isDigit)
	if strings.HasPrefix(text[n:], ".") {
		n = span(text, n+1, isDigit)
	}
	if n+1 < len(text) && text[n]|0x20 == 'e' && isDigit(text[n+1]) {
		n = span(text, n+1, isDigit)
	}
	if g.dialect == query.MySQL && n < len(text) && isWordByte(text[n]) {
		// MySQL may take the two together for a name.
		return 0, 0, unchecked("its SQL has a word right after a number; put a space between them, or quote the name")
	}
	return numberToken, n, nil
}

// quoted measures a token whose content starts at from, and in which the closing quote is written twice.
func (g *guard) quoted(kind tokenKind, text string, from int, quote byte) (tokenKind, int, error) {
	// In MySQL a setting says whether a backslash escapes. In PostgreSQL it does in E'...', and in any string that
	// continues one on a later line. So a backslash before a quote is refused wherever it can mean two things.
	mayEscape := g.dialect == query.MySQL && quote != '`' || from == 2
	for i := from; i < len(text); i++ {
		switch {
		case text[i] == '\\' && mayEscape:
			if i++; from == 1 && i < len(text) && text[i] == quote {
				return 0, 0, unreadable("a backslash before a quote")
			}
		case text[i] != quote:
		case quote != ']' && i+1 < len(text) && text[i+1] == quote:
			i++
		default:
			if n, _ := g.skipSpace(text[i+1:]); from == 2 && strings.HasPrefix(text[i+1+n:], "'") {
				return 0, 0, unreadable("a string with escapes that is continued")
			}
			return kind, i + 1, nil
		}
	}
	return 0, 0, unreadable("a quote with no end")
}

// dollar measures PostgreSQL's $1 or $tag$string$tag$.
func dollar(text string) (tokenKind, int, error) {
	if n := span(text, 1, isDigit); n > 1 {
		return paramToken, n, nil
	}
	n := span(text, 1, func(c byte) bool { return c != '$' && isWordByte(c) })
	if !strings.HasPrefix(text[n:], "$") {
		return symbolToken, 1, nil
	}
	tag := text[:n+1]
	end := strings.Index(text[len(tag):], tag)
	if end < 0 {
		return 0, 0, unreadable("a quote with no end")
	}
	return stringToken, end + 2*len(tag), nil
}
