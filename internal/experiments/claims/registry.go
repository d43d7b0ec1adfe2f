package claims

import (
	"fmt"
	"math"
	"slices"
)

func says(id, section, statement string) about { return about{id, section, statement, ""} }

func control(id, statement string, expect Verdict) about {
	return about{id, Controls.ID, statement, expect}
}

func of(algorithms ...string) []string { return algorithms }

// registry lists the claims in the report's order. The names after a scaling
// claim's text are its experiment in the plans, its algorithm and its generator.
var registry = slices.Concat([]claim{
	guarantee{says("weak-guarantee", "guarantee", "minsum-weak is within 1+ε"), "", of("minsum-weak")},
	guarantee{says("simple-guarantee", "guarantee", "minsum-simple is within 1+ε"), "", of("minsum-simple")},
	guarantee{says("strong-guarantee", "guarantee", "minsum-strong is within 1+ε"), "", of("minsum-strong")},
	guarantee{says("quantized-guarantee", "guarantee", "The quantized tiles, which are not from the paper, are within ε"), "", of("minsum-quantized", "maxsum-quantized")},

	scaling{says("strong-n", "strong-n", "2^(3n/2), on the distant part's worst case"), "distant-n", "minsum-strong", "", whole, inN, 1.5, layered},
	scaling{says("strong-balanced-n", "strong-n", "2^(3n/2), on the close part's worst case"), "close-n", "minsum-strong", "", whole, inN, 1.5, layered},
	scaling{says("strong-ordinary-n", "strong-n", "2^(3n/2), on values of ordinary spread"), "race", "minsum-strong", "", whole, inN, 1.5, ranked},
	scaling{says("distant-n", "strong-n", "DistantConv alone: 2^(3n/2)"), "distant-n", "minsum-strong", "", distantPart, inN, 1.5, layered},
	scaling{says("close-n", "strong-n", "CloseConv alone: 2^(3n/2)"), "close-n", "minsum-strong", "", closePart, inN, 1.5, balanced},

	scaling{says("strong-eps", "strong-eps", "1/√ε, on the close part's worst case"), "balanced-eps", "minsum-strong", "", whole, inEps, 0.5, rounds},
	scaling{says("simple-balanced-eps", "strong-eps", "The simple algorithm on that input: 1/ε"), "balanced-eps", "minsum-simple", "", whole, inEps, 1, residues},
	scaling{says("strong-ordinary-eps", "strong-eps", "1/√ε, on the simple algorithm's worst case"), "simple-eps", "minsum-strong", "", whole, inEps, 0.5, rounds},
	scaling{says("close-eps", "strong-eps", "CloseConv alone: 1/√ε"), "balanced-eps", "minsum-strong", "", closePart, inEps, 0.5, rounds},
	scaling{says("distant-eps", "strong-eps", "DistantConv alone: only log 1/ε"), "balanced-eps", "minsum-strong", "", distantPart, inEps, 0, residues},

	scaling{says("weak-n", "weak", "2^n"), "race", "minsum-weak", "", whole, inN, 1, ranked},
	scaling{says("weak-eps", "weak", "1/ε"), "weak-eps", "minsum-weak", "", whole, inEps, 1, plain},
	scaling{says("weak-m", "weak", "log M"), "log-m", "minsum-weak", "", whole, inLogM, 1, plain},

	scaling{says("strong-m", "independence", "minsum-strong does not depend on M"), "log-m", "minsum-strong", "", whole, inHugeLog, 0, plain},
	scaling{says("simple-m", "independence", "minsum-simple does not depend on M"), "log-m", "minsum-simple", "", whole, inHugeLog, 0, plain},
	scaling{says("maxsum-strong-m", "independence", "maxsum-strong does not depend on M"), "log-m", "maxsum-strong", "", whole, inHugeLog, 0, plain},

	boundary{says("weak-strong-crossover", "map", "Strong beats weak from log M ≈ √(ε·2^n) on"), "map"},

	scaling{says("simple-n", "simple", "2^(3n/2)"), "race", "minsum-simple", "", whole, inN, 1.5, ranked},
	scaling{says("simple-eps", "simple", "1/ε, on its own worst case"), "simple-eps", "minsum-simple", "", whole, inEps, 1, residues},

	property{says("cover-lower", "covering", "No layer's maximum is below the sum"), "pairs"},
	property{says("cover-upper", "covering", "Some layer's maximum is within 1+ε of the sum"), "pairs"},
	scaling{says("layers-eps", "covering", "Layers grow as 1/ε · log 1/ε"), "simple-eps", "minsum-simple", "", layerCount, inEps, 1, residues},
	scaling{says("layers-n", "covering", "Distant layers grow as n"), "distant-n", "minsum-strong", "", layerCount, inPowerN, 1, plain},

	guarantee{says("minmax-exact", "minmax", "minmax-chunked is exact"), "", of("minmax-chunked")},
	scaling{says("minmax-n", "minmax", "2^(3n/2)"), "race", "minmax-chunked", "", whole, inN, 1.5, ranked},

	guarantee{says("minsum-from-minmax", "equivalence", "Exact min-max gives approximate min-sum"), "", of("minsum-simple")},
	guarantee{says("minmax-from-minsum", "equivalence", "Approximate min-sum gives exact min-max"), "", of("minmax-via-minsum")},
	scaling{says("minmax-from-minsum-n", "equivalence", "The reduction keeps 2^(3n/2)"), "race", "minmax-via-minsum", "", whole, inN, 1.5, layered},

	guarantee{says("maxsum-guarantee", "maxsum", "maxsum-weak and maxsum-strong are within 1-ε"), "", of("maxsum-weak", "maxsum-strong")},
	scaling{says("maxsum-strong-n", "maxsum", "Strong: 2^(3n/2)"), "close-n", "maxsum-strong", "", whole, inN, 1.5, ranked},
	scaling{says("maxsum-strong-eps", "maxsum", "Strong: 1/√ε"), "balanced-eps", "maxsum-strong", "", whole, inEps, 0.5, rounds},
	scaling{says("maxsum-weak-n", "maxsum", "Weak: 2^n"), "race", "maxsum-weak", "", whole, inN, 1, ranked},
	scaling{says("maxsum-weak-eps", "maxsum", "Weak: 1/ε"), "weak-eps", "maxsum-weak", "", whole, inEps, 1, plain},

	guarantee{says("earlier-exact", "earlier", "minsum-bounded and sumprod-fast are exact"), "", of("minsum-bounded", "sumprod-fast")},
	scaling{says("naive-n", "earlier", "The loop: 3^n"), "race", "minsum-naive", "", whole, inN, round(math.Log2(3)), plain},
	scaling{says("sumprod-n", "earlier", "Sum-product: 2^n n²"), "sumprod", "sumprod-fast", "", whole, inN, 1, ranked},
	scaling{says("bounded-n", "earlier", "Bounded min-sum: 2^n"), "integers", "minsum-bounded", "", whole, inN, 1, ranked},
	scaling{says("bounded-m", "earlier", "Bounded min-sum: M"), "bounded-m", "minsum-bounded", "", whole, inM, 1, plain},

	crossover{says("sumprod-fast-vs-naive", "races", "sumprod-fast overtakes sumprod-naive"), "sumprod", inN, runner{"sumprod-fast", 1, ranked}, cubic("sumprod-naive")},
	crossover{says("minsum-bounded-vs-naive-m", "races", "minsum-bounded falls behind minsum-naive"), "bounded-race", inM, runner{algorithm: "minsum-bounded"}, cubic("minsum-naive")},
},
	races("integers", "minsum", runner{"bounded", 1, ranked}),
	races("race", "minsum", runner{"weak", 1, ranked}, runner{"simple", 1.5, ranked}, runner{"strong", 1.5, ranked}),
	races("race", "minmax", runner{"chunked", 1.5, ranked}, runner{"via-minsum", 1.5, layered}),
	races("race", "maxsum", runner{"weak", 1, ranked}, runner{"strong", 1.5, ranked}),

	application("coloring", "Minimum-cost 3-colouring", "minsum-strong", ranked),
	application("pcst", "Prize-collecting Steiner tree", "minsum-strong", recursive),
	application("colorful", "Maximum colourful subtree", "maxsum-strong", recursive),
	application("pathway", "One trial of the pathway search", "minsum-strong", recursive),

	repair("scan", "The scan of a chunk finds every bottleneck"),
	repair("ties", "Thresholds by value survive ties"),
	repair("rounds", "The scaling rounds serve values below 1, which the paper does not claim"),
	repair("shift", "Negating and shifting keeps the relative error of max-sum"),

	[]claim{
		scaling{control("control-naive-n", "The loop, held to 2^(3n/2)", Refuted), "race", "minsum-naive", "", whole, inN, 1.5, plain},
		scaling{control("control-weak-m", "The weak algorithm, held to independence of M", Refuted), "log-m", "minsum-weak", "", whole, inHugeLog, 0, plain},
		property{control("planted-outside", "Answers planted one bit outside the guarantee, held to it", Refuted), "answers"},
		property{control("planted-edge", "Answers planted on its edge, held to it", Reproduced), "answers"},
		coverage{control("interval-coverage", "95% intervals cover a known exponent", Reproduced)},
	},
)

// races sets each challenger against the textbook loop and against the tiles.
func races(experiment, op string, challengers ...runner) (list []claim) {
	for _, c := range challengers {
		c.algorithm = op + "-" + c.algorithm
		for _, opponent := range []string{"naive", "tiled"} {
			a := says(c.algorithm+"-vs-"+opponent, "races", fmt.Sprintf("%s overtakes %s-%s", c.algorithm, op, opponent))
			list = append(list, crossover{a, experiment, inN, c, cubic(op + "-" + opponent)})
		}
	}
	return list
}

func application(generator, title, algorithm string, hidden factor) []claim {
	return []claim{
		guarantee{says(generator+"-ratio", "applications", title+" is within ε"), generator, of(algorithm)},
		scaling{says(generator+"-n", "applications", title+": 2^(3n/2)"), "applications", algorithm, generator, whole, inN, 1.5, hidden},
	}
}

func repair(name, statement string) []claim {
	return []claim{
		property{says("printed-"+name, "printed", "As printed: "+statement), "sets"},
		property{says("repaired-"+name, "repaired", "As repaired: "+statement), "sets"},
	}
}
