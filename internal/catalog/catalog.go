// Package catalog finds variants and generators by the names that users type.
package catalog

import (
	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/generators"
	"github.com/subsetconv/subsetconv/internal/suggest"
)

// Variant returns the variant with a name, or an error with a suggestion.
func Variant(name string) (algos.Variant, error) {
	return suggest.Find("algorithm", name, algos.Variants(), func(v algos.Variant) string { return v.Name })
}

// Generator returns the generator with a name, or an error with a suggestion.
func Generator(name string) (generators.Generator, error) {
	return suggest.Find("generator", name, generators.All(), func(g generators.Generator) string { return g.Name })
}

// Op returns the convolution with a name, or an error with a suggestion.
func Op(name string) (algos.Op, error) {
	ops := []algos.Op{algos.OpMinSum, algos.OpMinMax, algos.OpMaxSum, algos.OpSumProd}
	return suggest.Find("operation", name, ops, func(op algos.Op) string { return string(op) })
}
