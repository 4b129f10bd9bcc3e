// ellkay:begin imports

package main

// ellkay:end

// Walks what remains of each open rule, from the innermost outwards.
type remainder struct {
	frames []frame
	rest   place
	floor  int
}

// The next item, or no place.
func (r *remainder) next() place {
	for r.rest.number == 0 {
		if r.rest.depth == 0 || r.rest.depth == r.floor {
			return place{}
		}
		r.rest.depth--
		r.rest.number = statesTable[4*r.frames[r.rest.depth].state+1]
	}
	here := r.rest
	r.rest = here.following()
	return here
}

// The next item that can begin with symbol, or no place.
func (r *remainder) find(symbol symbolID) place {
	for {
		here := r.next()
		if here.number == 0 || contains(here.first(), symbol) {
			return here
		}
		if !contains(here.sync(), symbol) {
			r.rest.number = 0
		}
	}
}
