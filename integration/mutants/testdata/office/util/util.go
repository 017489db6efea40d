// Package util has code that accessgen does not understand.
package util

import (
	_ "embed"
	"hash/crc32"
	"strings"
)

//go:embed words.txt
var words string

func Listed(word string) bool { return strings.Contains(words, word) }

func Checksum(text string) uint32 {
	sum := crc32.ChecksumIEEE([]byte(text))
	return sum % 7
}
