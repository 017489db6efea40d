package annotations_test

import (
	"testing"

	"github.com/waaseyaa/accessgen/annotations"
)

func TestMatchPermission(t *testing.T) {
	for _, c := range []struct {
		pattern, name string
		want          bool
	}{
		{"edit %s in %d", "edit a page in 7", true},
		{"posts.*", "posts.edit", true},
		{"posts.*", "posts.*", true},
		{"posts.*", "postsXedit", false},
		{"posts.*", "posts.", false},
		{"edit %v", "never edit pages", false},
		{"edit %s", "edit %s", false},
		{"(%s", "(a", true},
	} {
		if got := annotations.MatchPermission(c.pattern, c.name); got != c.want {
			t.Errorf("MatchPermission(%q, %q) = %v", c.pattern, c.name, got)
		}
	}
}
