package annotations_test

import (
	"fmt"

	"github.com/waaseyaa/accessgen/annotations"
)

func ExampleParse() {
	d, problems := annotations.Parse(`//waaseyaa:accesspolicy entity=node,comment label="Locked content"`)
	fmt.Println(d.Name, d.List("entity"), d.Text("label"), len(problems))
	// Output: accesspolicy [node comment] Locked content 0
}

func ExampleParse_nearMiss() {
	_, problems := annotations.Parse("// waaseyaa:policy")
	fmt.Printf("%s; %s\n", problems[0].What, problems[0].Remedy)
	// Output: this is nearly a directive, and would have no effect; write //waaseyaa:policy
}

func ExampleEntityType() {
	fmt.Println(annotations.EntityType("APIKeyPolicy"))
	// Output: api_key true
}

func ExampleGoName() {
	fmt.Println(annotations.GoName("taxonomy_term"), annotations.GoName("api_key"))
	// Output: TaxonomyTerm APIKey
}
