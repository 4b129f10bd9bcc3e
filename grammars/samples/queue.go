// Package main ranks words with a queue that keeps its items in order.
package main

import (
	"fmt"
	. "strings"
)

const (
	low, high = iota, 1 << iota
	_, _
	scale float64 = 0x1.8p3
)

type Ordered interface {
	~int | ~float64 | ~string
}

type (
	entry[K Ordered, V any] struct {
		key   K `json:"key"`
		value V
		fmt.Stringer
		seen [high * 4]bool
	}
	Queue[K Ordered, V any] struct{ entries []entry[K, V] }
	Words                   = Queue[int, string]
)

func (q *Queue[K, V]) Push(key K, value V) {
	at := len(q.entries)
	for at > 0 && q.entries[at-1].key < key {
		at--
	}
	added := entry[K, V]{key: key, value: value}
	q.entries = append(q.entries[:at:at], append([]entry[K, V]{added}, q.entries[at:]...)...)
}

func (q *Queue[K, V]) All(yield func(K, V) bool) {
	for i := 0; i < len(q.entries); i++ {
		if e := &q.entries[i]; !yield(e.key, e.value) {
			return
		}
	}
}

func describe(item any, notes ...string) (text string, ok bool) {
	switch value := item.(type) {
	case nil, *Words:
		text = "nothing" /* A comment that holds
		a line break ends the statement. */
	case func() string:
		text, ok = value(), true
	default:
		text = fmt.Sprint(value, '\n', 2i)
	}
	return text + Join(notes, "\t"), ok
}

func main() {
	var queue Words
	words, done := make(chan string), make(<-chan struct{})
	go func(out chan<- string) {
		defer close(out)
		for _, word := range []string{"één", `two`, "three"} {
			out <- word
		}
	}(words)
reading:
	for {
		select {
		case word, open := <-words:
			if !open {
				break reading
			} else if word != (struct{ s string }{}).s {
				queue.Push(len(word), word)
			}
		case <-done:
		}
	}
	for size, word := range queue.All {
		switch {
		case size%2 == low:
			fallthrough
		default:
			fmt.Println(describe(map[string][2]int{word: {size, -size / 2}}))
		}
	}
}
