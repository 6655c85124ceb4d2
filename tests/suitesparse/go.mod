module github.com/boolblas/boolblas/tests/suitesparse

go 1.26.0

require github.com/boolblas/boolblas v0.0.0

require (
	github.com/bits-and-blooms/bitset v1.30.0 // indirect
	github.com/pbnjay/memory v0.0.0-20210728143218-7b4eea64cf58 // indirect
	golang.org/x/sys v0.51.0 // indirect
	gonum.org/v1/gonum v0.17.0 // indirect
)

replace github.com/boolblas/boolblas => ../..
