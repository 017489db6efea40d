package orms

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"xorm.io/xorm/names"

	"github.com/waaseyaa/accessgen/generator"
	"github.com/waaseyaa/accessgen/integration/internal/testmodule"
)

// xormFamilies returns the source of a package of seeded models, with the mapper of each.
func xormFamilies() string {
	var models, roots strings.Builder
	for i := range *count / 3 {
		f := &family{Rand: rand.New(rand.NewPCG(*seed, uint64(i))), orm: "xorm", prefix: fmt.Sprintf("F%dx", i)}
		s, mapper := f.add(f.pick(nouns...)), f.either("snake|gonic|gonic|same")
		f.field(s, "ID", "int64", f.either("|pk autoincr|'id' pk|bigint autoincr not null unique pk"))
		f.field(s, "Gone", f.either("time.Time|int64|*time.Time"), f.either("|deleted|notnull deleted|deleted notnull"))
		f.xormColumns(s, 2)
		if f.IntN(3) == 0 {
			f.methods = fmt.Sprintf("func (%s%s) TableName() string { return \"t%d\" }\n", f.either("|*"), s.name, i)
		}
		models.WriteString(strings.Replace(f.source(), "orm=xorm", "orm=xorm mapper="+mapper, 1))
		fmt.Fprintf(&roots, "new(%s): %q,\n", s.name, mapper)
	}
	return "package seeded\n\nimport \"time\"\n\n" + models.String() + "var Mappers = map[any]string{\n" +
		roots.String() + "}\n"
}

func (f *family) xormColumns(s *structure, depth int) {
	for i := range 2 + f.IntN(6) {
		// The suffix keeps the names of the structs apart, since two attributes cannot have one.
		suffix := fmt.Sprint("N", len(f.structs), "n", i)
		name, typ := f.fieldName()+suffix+f.either("|ID|2"), f.either("string|int32|*bool|float64|[]byte|[]string")
		options := []string{
			f.either("|||'c" + suffix + "'|d" + suffix + "|'e f" + suffix + "'"),
			f.either("||notnull|NOT NULL|null|not  null|pk|<-|->|-"),
			f.either("|||unique|UNIQUE(s)|unique(s) index|INDEX(i)|index unique"),
			f.either("|||default 0|DEFAULT 'pk -'|default(1)|default null|comment('a, (b) pk')|collate bin"),
		}
		if f.IntN(4) == 0 {
			typ, options = f.either("time.Time|int64"), append(options, f.either("created|updated|created updated"))
		} else if typ == "string" {
			options = append(options, f.either("|VARCHAR(25)|text|enum('a', 'b')"))
		}
		f.Shuffle(len(options), func(i, j int) { options[i], options[j] = options[j], options[i] })
		f.field(s, name, typ, options...)
	}
	for range f.IntN(depth + 1) {
		inner := f.add("Part")
		f.xormColumns(inner, depth-1)
		f.field(s, f.pick("", "In"+inner.name), f.either("|*")+inner.name, f.either("extends|extends|extends('in_')|-"))
	}
}

// One module holds the models of xorm and of gorm.io/datatypes, since each costs a link. Its tests compare the tables
// with xorm's parser, and lists with the decisions on what each ORM really stores and loads.
func TestXormAndDatatypes(t *testing.T) {
	if testing.Short() {
		t.Skip("generates and compiles a module")
	}
	module := testmodule.FromFolder(t, "testdata/stored", t.TempDir(), "orms")
	must(t, os.Mkdir(filepath.Join(string(module), "seeded"), 0o700))
	module.Write(t, "seeded/seeded.go", xormFamilies())
	out := module.Generate(t).Outputs[0]

	causes := map[string]string{
		"repo.converted": "through its FromDB method", "repo.loaded": "AfterLoad of app.Repo may change Open",
		"repo.set": "AfterSet of app.Repo may change Slug", "repo.hidden": "Secret is not read from its column",
		"repo.skipped": "Cached has no column", "repo.zoned": "gives the time a zone",
		"repo.keyed": "in a way of its own",
		"item.raw":   "datatypes.JSON", "item.linked": "datatypes.URL", "item.valued": "a value in an interface",
		"item.dated": "converted to a time.Time", "item.spelt": "only be tested for equality",
	}
	for _, e := range out.Manifest.Entities {
		for op, exact := range e.Exact {
			name := e.ID + "." + op
			cause, inexact := causes[name]
			explains := func(p generator.Problem) bool {
				return strings.HasPrefix(p.What, name+" ") && strings.Contains(p.What, cause)
			}
			if exact == inexact || inexact && !slices.ContainsFunc(out.Inexact, explains) {
				t.Errorf("%s: exact is %t; want the cause %q", name, exact, cause)
			}
		}
	}
	module.Check(t, []string{"Parser", "Xorm", "Datatypes", "Clone"})
}

const mapped = `package app

//waaseyaa:entity orm=xorm
type APIKey struct {
	Id      int64
	OwnerID int64
}

func (*APIKey) EntityTypeID() string { return "key" }
`

func TestXormMapperIsNotGuessed(t *testing.T) {
	if testing.Short() {
		t.Skip("generates a module many times")
	}
	const unknown, engine = "does not show which mapper", "x, _ := xorm.NewEngine(a, b); "
	as := func(tables, columns names.Mapper) string {
		return tables.Obj2Table("APIKey") + " " + columns.Obj2Table("OwnerID")
	}
	snake, gonic := names.SnakeMapper{}, names.GonicMapper{}
	dir, _, _ := build(t, "package app\n")
	for _, c := range []struct{ keys, setUp, want string }{
		{"", engine, as(snake, snake)},
		{"", engine + "x.SetMapper(names.GonicMapper{})", as(gonic, gonic)},
		{"", "x.SetMapper(names.LintGonicMapper)", as(gonic, gonic)},
		{"", engine + "x.SetColumnMapper(new(names.SameMapper))", as(snake, names.SameMapper{})},
		{"", engine + "/* x.SetMapper(names.GonicMapper{}) */", as(snake, snake)},
		{"", "", unknown},
		{"", engine + "x.SetMapper(chosen)", unknown},
		{"", engine + `x.SetTableMapper(names.NewPrefixMapper(names.SnakeMapper{}, "a_"))`, unknown},
		{"", "x.SetMapper(names.GonicMapper{}); y.SetMapper(names.SnakeMapper{})", unknown},
		{"mapper=gonic", "x.SetMapper(chosen)", as(gonic, gonic)},
		{"mapper=gonik", "", "gonic"},
	} {
		source := strings.Replace(mapped, "orm=xorm", "orm=xorm "+c.keys, 1)
		must(t, os.WriteFile(filepath.Join(dir, "app", "app.go"), []byte(source), 0o600))
		must(t, os.MkdirAll(filepath.Join(dir, "db"), 0o700))
		setUp := "package db\n\nfunc setUp() { " + c.setUp + " }\n"
		must(t, os.WriteFile(filepath.Join(dir, "db", "db.go"), []byte(setUp), 0o600))
		plan, err := generator.Build(t.Context(), generator.Options{Dir: dir})
		got := fmt.Sprint(err)
		if err == nil {
			table := plan.Outputs[0].Manifest.Tables[0]
			got = table.Name + " " + table.Columns[1].Name
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s %s gives %s; want %s", c.keys, c.setUp, got, c.want)
		}
	}
}
