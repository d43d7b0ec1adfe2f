// Package experiments embeds the plans that bench runs by name, so that an
// installed binary needs no files beside it.
package experiments

import "embed"

// Plans holds quick.toml, default.toml and full.toml, the profiles of bench
// reproduce; judging.toml, the tolerances of their verdicts; and track.toml,
// the plan of bench track.
//
//go:embed *.toml
var Plans embed.FS
