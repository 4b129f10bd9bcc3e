// Times JSON events, on request, as ../rust/main.rs does: timer FILE.
package main

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"syscall"
)

// The time of the whole process, so that the collector counts too.
func cpuNanoseconds() int64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return usage.Utime.Nano() + usage.Stime.Nano()
}

func round(input []byte) (events, ends int) {
	for parser := NewParser(input, Options{}); parser.Next(); events++ {
		if event := parser.Event(); event.Kind == EventToken {
			ends += event.Token.End
		}
	}
	return events, ends
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: timer FILE")
	}
	input, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for requests := bufio.NewScanner(os.Stdin); requests.Scan(); {
		began := cpuNanoseconds()
		events, ends := round(input)
		fmt.Println(cpuNanoseconds()-began, events, ends)
	}
}
