// Package password hashes passwords with bcrypt.
package password

import (
	"fmt"
	"strings"

	"golang.org/x/crypto/bcrypt"
)

const (
	cost = bcrypt.DefaultCost
	// maxLength is as many bytes as bcrypt reads.
	maxLength = 72
)

// Hash returns what to store for a password. Its error can be shown to whoever chose the password.
func Hash(password string) (string, error) {
	if password == "" || len(password) > maxLength {
		return "", fmt.Errorf("a password must be 1 to %d bytes long", maxLength)
	}
	hash, err := bcrypt.GenerateFromPassword([]byte(password), cost)
	return string(hash), err
}

// Matches reports whether hash was made from password. An empty hash matches nothing and takes as
// long as any other, so that timing does not tell which users exist.
func Matches(hash, password string) bool {
	known := hash != ""
	if !known {
		hash = decoy()
	}
	err := bcrypt.CompareHashAndPassword([]byte(hash), []byte(password))
	return err == nil && known && len(password) <= maxLength
}

// decoy is a well-formed hash of no known password.
func decoy() string { return fmt.Sprintf("$2a$%02d$%s", cost, strings.Repeat(".", 53)) }
