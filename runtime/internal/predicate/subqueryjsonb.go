package predicate

// This file tells PostgreSQL's operators ?, ?|, ?& and @? from the placeholders of a subquery. An operator follows an
// operand, and a placeholder never does.

import (
	"slices"
	"strings"
)

// A lexeme is a token of a subquery, with the space and the comments that come before it.
type lexeme struct {
	space, text string
	role        role
}

type role uint8

const (
	operand role = iota
	placeholder
	opener
	closer
	// jsonbOperator is an operator with a question mark in it.
	jsonbOperator
	// tightOperator binds at least as tightly as those do, as -> and || do.
	tightOperator
	// boundary ends an operand of those on either side: a keyword, a comma or a comparison.
	boundary
)

const operatorBytes = "+-*/<>=~!@#%^&|"

// cutAroundOperators is as cut, for a subquery in which some question marks are operators. It gives the pieces twice:
// as they were written, and with a call in place of each operator, for libraries that take every ? for a placeholder.
func cutAroundOperators(sql string) (written, called []string) {
	lexemes := lex(sql)
	written = piecesOf(lexemes)
	for i := 0; i < len(lexemes); i++ {
		if lexemes[i].role != jsonbOperator {
			continue
		}
		first, last := operandEnd(lexemes, i, -1), operandEnd(lexemes, i, 1)
		call := lexeme{lexemes[first].space, jsonbFunction(lexemes[i].text) + "(", opener}
		lexemes[first].space, lexemes[i] = "", lexeme{strings.TrimLeft(lexemes[i].space, " "), ",", boundary}
		lexemes = slices.Insert(slices.Insert(lexemes, last+1, lexeme{"", ")", closer}), first, call)
	}
	return written, piecesOf(lexemes)
}

// jsonbFunction returns the function behind an operator.
func jsonbFunction(operator string) string {
	switch operator {
	case "?|":
		return "jsonb_exists_any"
	case "?&":
		return "jsonb_exists_all"
	case "@?":
		return "jsonb_path_exists_opr"
	default:
		return "jsonb_exists"
	}
}

// operandEnd returns the farthest lexeme of an operand of the operator at i: the left one if step is -1, and the right
// one if it is 1. Operators of one precedence group to the left, so a->'b' ? 'c' asks about a->'b'.
func operandEnd(lexemes []lexeme, i, step int) int {
	for depth := 0; i+step >= 0 && i+step < len(lexemes); i += step {
		switch next := lexemes[i+step].role; {
		case next == opener:
			depth += step
		case next == closer:
			depth -= step
		case depth == 0 && (next == boundary || step > 0 && (next == tightOperator || next == jsonbOperator)):
			return i
		}
		if depth < 0 {
			break
		}
	}
	return i
}

func piecesOf(lexemes []lexeme) []string {
	pieces := []string{""}
	for _, l := range lexemes {
		if pieces[len(pieces)-1] += l.space; l.role == placeholder {
			pieces = append(pieces, "")
		} else {
			pieces[len(pieces)-1] += l.text
		}
	}
	return pieces
}

// lex splits a subquery for PostgreSQL. The last lexeme has no text, and holds the space at the end.
func lex(sql string) (lexemes []lexeme) {
	space, before := "", lexeme{role: boundary}
	for sql != "" {
		l := lexeme{space: space, text: Postgres.firstToken(sql)}
		follows := before.role == operand || before.role == placeholder || before.role == closer
		switch text := l.text; {
		case text[0] <= ' ' || strings.HasPrefix(text, "/*"):
			space, sql = space+text, sql[len(text):]
			continue
		case strings.HasPrefix(text, "--"):
			// A line break keeps a last comment from swallowing what follows the subquery.
			space, sql = space+strings.TrimSuffix(text, "\n")+"\n", sql[len(text):]
			continue
		case strings.HasPrefix(sql, "@?"), follows && (strings.HasPrefix(sql, "?|") || strings.HasPrefix(sql, "?&")):
			l.text, l.role = sql[:2], jsonbOperator
		case text == "?" && follows:
			l.role = jsonbOperator
		case text == "?":
			l.role = placeholder
		case strings.Contains(operatorBytes, text):
			l.text, l.role = operatorAt(sql)
		case before.text != ".": // After a dot, a keyword is a name.
			l.role = roleOfWord(text, sql[len(text):])
		}
		lexemes, before, space, sql = append(lexemes, l), l, "", sql[len(l.text):]
	}
	return append(lexemes, lexeme{space: space, role: boundary})
}

// operatorAt returns the operator that sql starts with.
func operatorAt(sql string) (string, role) {
	end := 1
	for end < len(sql) && strings.Contains(operatorBytes, Postgres.firstToken(sql[end:])) {
		end++
	}
	if slices.Contains([]string{"=", "<", ">", "<=", ">=", "<>", "!="}, sql[:end]) {
		return sql[:end], boundary
	}
	return sql[:end], tightOperator
}

// roleOfWord returns the role of a word, of something in quotes, or of punctuation. Rest is what follows it.
func roleOfWord(word, rest string) role {
	switch strings.ToUpper(word) {
	case "(", "[", "CASE":
		return opener
	case ")", "]", "END":
		return closer
	case "LEFT", "RIGHT":
		if strings.HasPrefix(strings.TrimSpace(rest), "(") {
			return operand
		}
		return boundary
	case ",", "ALL", "AND", "AS", "ASC", "BETWEEN", "BY", "CROSS", "DESC", "DISTINCT", "ELSE", "ESCAPE", "EXCEPT",
		"FETCH", "FOR", "FROM", "FULL", "GROUP", "HAVING", "ILIKE", "IN", "INNER", "INTERSECT", "IS", "JOIN", "LIKE",
		"LIMIT", "NATURAL", "NOT", "OFFSET", "ON", "OR", "ORDER", "SELECT", "THEN", "TO", "UNION", "WHEN", "WHERE",
		"WINDOW", "ZONE":
		return boundary
	default:
		return operand
	}
}
