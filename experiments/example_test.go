package experiments_test

import (
	"fmt"
	"io/fs"

	"github.com/subsetconv/subsetconv/experiments"
)

func Example() {
	fmt.Println(fs.Glob(experiments.Plans, "*.toml"))
	// Output: [default.toml full.toml judging.toml quick.toml track.toml] <nil>
}
