// Package asmgen holds the avo programs that write the CPU backend's assembly,
// a folder for each package of kernels. It is a module of its own so that users
// do not depend on avo. Run "go generate ./..." here.
package asmgen
