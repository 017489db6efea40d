package orms

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A family is the source of some models that are related to each other. The first is marked as an entity.
type family struct {
	*rand.Rand
	orm string
	// prefix starts each of its types' names, so that many families fit in one package.
	prefix string
	// structs holds the models, and after them the structs that they embed or are joined by.
	structs []*structure
	// methods is the source that follows the structs.
	methods string
}

type structure struct {
	name   string
	fields []string
	// id is the Go name of its primary key, and idColumn that field's column where the test needs it.
	id, idColumn string
}

var (
	nouns = strings.Fields(`Person Child Status Category Mouse Index Quiz News APIKey HTTPProxy Datum Box Leaf
		OAuth2Token Sheep UserID Address S3Bucket URL Hero`)
	nameParts = strings.Fields(`IP IPv4 HTTP HTTPS URL ID IDs UUID UID UI API UTF8 X Y S3 2 64 _ OAuth SSL SKU
		Name Owner s a GUID VM XSS JSON`)
)

func (f *family) pick(choices ...string) string { return choices[f.IntN(len(choices))] }

// either picks one of the choices, which are separated by "|".
func (f *family) either(choices string) string { return f.pick(strings.Split(choices, "|")...) }

func (f *family) add(noun string) *structure {
	s := &structure{name: fmt.Sprintf("%s%c%s", f.prefix, 'A'+len(f.structs), noun)}
	f.structs = append(f.structs, s)
	return s
}

// fieldName returns a name that is hard to split into words.
func (f *family) fieldName() string {
	name := f.either("Q|Zip|IPv6|HTTP|UID|XML|Ab")
	for range f.IntN(4) {
		name += f.pick(nameParts...)
	}
	return name
}

// field adds a field, unless the struct has one whose name differs only in case and underscores.
func (f *family) field(s *structure, name, typ string, options ...string) {
	plain := func(name string) string { return strings.ToLower(strings.ReplaceAll(name, "_", "")) }
	for _, other := range s.fields {
		if plain(strings.Fields(other)[0]) == plain(name) {
			return
		}
	}
	var tags []string
	separator := map[string]string{"gorm": ";", "bun": ",", "xorm": " "}[f.orm]
	if tag := strings.Trim(strings.Join(options, separator), ";"); tag != "" {
		tags = append(tags, fmt.Sprintf("%s:%q", f.orm, tag))
	}
	if strings.Contains(name, "_") {
		// As attributes, A_ and A would have one constant.
		tags = append(tags, `json:"-"`)
	}
	s.fields = append(s.fields, fmt.Sprintf("%s %s `%s`", name, typ, strings.Join(tags, " ")))
}

func (f *family) source() string {
	var out strings.Builder
	fmt.Fprintf(&out, "//waaseyaa:entity orm=%s\n", f.orm)
	for _, s := range f.structs {
		fmt.Fprintf(&out, "type %s struct {\n\t%s\n}\n\n", s.name, strings.Join(s.fields, "\n\t"))
	}
	fmt.Fprintf(&out, "func (*%s) EntityTypeID() string { return %q }\n\n",
		f.structs[0].name, strings.ToLower(f.prefix))
	return out.String() + f.methods
}
