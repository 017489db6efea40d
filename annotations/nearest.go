package annotations

import "strings"

// Nearest returns the candidate that word is most likely a misspelling of, if any is close.
// Letter case is ignored; a word may be one edit away, or two if it has six letters or more.
func Nearest(word string, candidates []string) (string, bool) {
	best, limit := "", 1
	if len(word) >= 6 {
		limit = 2
	}
	for _, candidate := range candidates {
		if Within(limit, word, candidate) {
			best = candidate
			limit = distance(word, candidate) - 1
		}
	}
	return best, best != ""
}

// Within reports whether a becomes b in at most that many edits, ignoring letter case. An edit
// adds, drops or changes a letter, or swaps two neighbours.
func Within(edits int, a, b string) bool {
	return max(len(a)-len(b), len(b)-len(a)) <= edits && distance(a, b) <= edits
}

// distance is the optimal string alignment distance, under which "Feild" is one edit from "Field".
func distance(a, b string) int {
	s, t := strings.ToLower(a), strings.ToLower(b)
	older, old, row := make([]int, len(t)+1), make([]int, len(t)+1), make([]int, len(t)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(s); i++ {
		older, old, row = old, row, older
		row[0] = i
		for j := 1; j <= len(t); j++ {
			change := old[j-1]
			if s[i-1] != t[j-1] {
				change++
			}
			row[j] = min(change, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && s[i-1] == t[j-2] && s[i-2] == t[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(t)]
}
