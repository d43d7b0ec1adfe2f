// Package experiments is the harness, one package a stage. Data flows one way,
// and no stage imports a later one:
//
//	plan      expands a TOML plan into cells
//	workload  makes a cell's input
//	worker    times one cell in a child process
//	verify    compares its answer with an exact one
//	rows      is the schema of runs.csv and checks.csv
//	run       takes a plan through the above, resumably
//	fit       estimates exponents with intervals
//	checks    runs counterexamples and controls
//	claims    turns rows into verdicts
//	figures   chooses what to draw, and chart draws it
//	report    writes Markdown, HTML and LaTeX
//	reproduce joins all of these
//
// From fit on, all but checks is a pure function of the CSV files. Beside this
// path, track compares revisions and slurm spreads a plan over a cluster.
package experiments
