// Package fastpath holds the optional interfaces that only this module's backends implement.
//
// They work like those of package backend: package semiring looks for them, has a fallback
// for each, and takes [backend.ErrSkip] as a refusal of one call. They are internal so that
// they can still change.
package fastpath
