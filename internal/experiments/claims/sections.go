package claims

import "slices"

// Topic is a group of claims. Its text says what is claimed and how it is
// tested, and never how the test came out: that is for the data to say.
type Topic struct{ ID, Title, Text string }

// Reproduction reports whether the results come from a profile of bench reproduce, or a plan like one.
func Reproduction(results []Result) bool {
	return slices.ContainsFunc(results, func(r Result) bool { return r.Basis == Counts })
}

// Section returns the topic with an id.
func Section(id string) Topic {
	for _, t := range slices.Concat(Topics, []Topic{Controls}) {
		if t.ID == id {
			return t
		}
	}
	return Topic{ID: id, Title: id}
}

// Controls is the section of the claims whose verdicts are known. It follows Topics and the counterexamples.
var Controls = Topic{"controls", "Controls", "A checker that cannot fail proves nothing, so every run includes claims whose verdicts are known. " +
	"The loop has no hidden factor, and none is divided out. That is also a limit of this method: with a factor of n² granted, 3^n itself would pass for 2^(3n/2) at these sizes, " +
	"so each factor is the one that the implementation's own analysis gives, and the raw slope stands beside every fit."}

// Topics lists the sections of the report in order.
var Topics = []Topic{
	{"guarantee", "The (1+ε) guarantee", "Every answer is compared with an exact one, with no allowance for rounding. " +
		"Random values leave a large set many nearly best splits, one of which rounds well; `adversarial-ratio` leaves each set one, placed just past a rounding step. " +
		"The typical error is the mean over all sets."},
	{"strong-n", "The strong algorithm: 2^(3n/2)", "Theorem 2 bounds it by Õ(2^(3n/2)/√ε). Its two parts have different worst cases, so each is run on its own, and counted apart as well. " +
		"On values of ordinary spread CloseConv tries all pairs, which grows as 4^n until the bounded algorithm becomes cheaper, so a slope there can exceed the bound over a finite range."},
	{"strong-eps", "The strong algorithm: 1/√ε against 1/ε", "Only CloseConv has the factor 1/√ε, and only where each scale holds about as many values as make its two branches cost the same. " +
		"`balanced-scales` builds that; where a plan has several loads, the worst is fitted. The whole algorithm can show the exponent only where CloseConv dominates DistantConv, " +
		"and ε cannot go lower at a given n than the point where one scale holds every value."},
	{"weak", "The weak algorithm: 2^n log M / ε", "Theorem 1, in each parameter separately. M is the spread of the values."},
	{"independence", "The strong algorithms do not depend on M", "Inputs with wide exponents take log M far beyond float64. The weak algorithm's growth on the same inputs is in the section above."},
	{"map", "Weak against strong", "The paper's sufficient condition for the strong algorithm to win is about log M > √(ε·2^n), up to the factors that Õ hides. " +
		"The figure marks the winner at each point of the grid. The range in the table is the least and greatest over n and ε."},
	{"simple", "The simple algorithm: 2^(3n/2) / ε", "One min-max convolution for each layer of the Sum-to-Max covering."},
	{"covering", "The covering", "The paper takes from Bringmann, Künnemann and Węgrzycki a covering with O(1/ε · log 1/ε + n log 1/ε) layers. " +
		"Both of its properties are checked on all pairs of entries, zeros included, for every generator."},
	{"minmax", "Exact min-max: 2^(3n/2)", "Theorem 3, with the two repairs described under the counterexamples."},
	{"equivalence", "The equivalence, both ways", "Theorem 4. One direction is the simple algorithm. The other raises 16 to each value's rank and reads the exponent of an approximate min-sum, here the strong one with ε = 1."},
	{"maxsum", "Max-sum within 1-ε", "The paper's corollary, reached by rounding down, since its own route loses the guarantee."},
	{"earlier", "The earlier rows of Table 1", "The textbook loop, and the two algorithms of Björklund, Husfeldt, Kaski and Koivisto."},
	{"races", "Crossovers", "Each algorithm runs against the textbook loop and against the same 3^n splits on vector tiles, all on one thread. " +
		"A measured crossover lies between the two values in its range. A projected one extends both curves from their three largest n by the exponent and factor of their analysis. " +
		"That grants the paper its bound, so the interval covers only the constants, and it ignores that larger tables are slower to reach."},
	{"speed", "Speed against error", "What allowing an error buys, on one thread."},
	{"applications", "The applications", "Each runs through the strong algorithm on generated instances, with ε divided along its recursion, and its solution is compared with the optimum. " +
		"n is the number of vertices, proper terminals, colours, or vertices of the tree. These n are small, so fixed costs still lower the slopes. " +
		"Colour coding repeats the pathway search about e^n times, which the paper's bound leaves out; one trial is counted here."},
}
