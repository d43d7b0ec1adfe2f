package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/subsetconv/subsetconv/algos"
	"github.com/subsetconv/subsetconv/internal/tables"
)

// solverMain is "solver MODE F G OUT": an outside min-sum program that behaves as its mode says.
func solverMain() {
	mode, out := os.Args[1], os.Args[4]
	pair, err := tables.ReadPair(os.Args[2:4], nil, algos.OpMinSum)
	if err != nil {
		panic(err)
	}
	h, _ := pair.Convolve(context.Background(), algos.OpMinSum, nil)
	switch mode {
	case "timed":
		fmt.Println("done\n0.125")
	case "loose":
		h.Floats[1] *= 1.05
	case "hang":
		time.Sleep(time.Hour)
	case "crash":
		panic("out of luck")
	case "few":
		h.Floats = h.Floats[:1]
	case "greedy":
		ballast := slices.Repeat([]byte{1}, 400<<20)
		time.Sleep(time.Minute)
		fmt.Println(ballast[len(os.Args)])
	case "mute":
		return
	}
	if err := tables.Save(out, nil, h); err != nil {
		panic(err)
	}
	if mode == "short" {
		_ = os.Truncate(out, 140)
	}
}
