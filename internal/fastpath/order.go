package fastpath

import "github.com/boolblas/boolblas/backend"

// LateOrderer is a [backend.Orderer] that searches well without an order, and whose Load
// costs next to nothing then. Unless the user says how many searches will run,
// package semiring puts off the order until it is needed or repaid.
//
// Until then it loads the matrix without an order, for searches that involve no
// vector. Afterwards it closes that [backend.Matrix] and loads another.
type LateOrderer interface {
	backend.Orderer
	// SearchesBeforeOrder returns about how many searches of a whole graph repay
	// finding an order and storing the matrix in it. Zero puts off nothing.
	SearchesBeforeOrder() int
}
