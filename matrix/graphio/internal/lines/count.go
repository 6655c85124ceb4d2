package lines

// Count checks a body against the count in its header.
type Count struct {
	What        string // a plural
	Line        int64
	Want, Found uint64
}

// Admit counts n more, unless that is too many.
func (d *Count) Admit(n int) bool {
	if d.Found+uint64(n) > d.Want {
		return false
	}
	d.Found += uint64(n)
	return true
}

// Excess returns the error for a count that Admit refused.
func (d *Count) Excess(t *Reader) error {
	return t.Errorf("more %s than the %d declared on line %d", d.What, d.Want, d.Line)
}

// Shortfall returns an error unless all that was declared was found.
func (d *Count) Shortfall(t *Reader) error {
	if d.Found == d.Want {
		return nil
	}
	return t.Errorf("the file ends early: %d %s declared, %d found", d.Want, d.What, d.Found)
}
