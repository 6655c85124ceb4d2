package semiring

// Values are [Numbers] that a product over [PlusAnd] or [AnyParent] can write.
// They serve each other operation on numbers too.
type Values struct{ Numbers[uint32] }

// NewValues is [NewNumbers] for values. A fill of 0 suits counts, and [NoVertex]
// parents.
func (s *Space) NewValues(width int, fill uint32) *Values {
	v := new(Values)
	v.open(s, width, fill)
	return v
}

// numbers lets nil values give an error, where a promoted method would panic.
func (v *Values) numbers() *Numbers[uint32] {
	if v == nil {
		return nil
	}
	return &v.Numbers
}

func (v *Values) core() *array { return v.numbers().core() }

// Read is [Numbers.Read].
func (v *Values) Read(lane int) ([]uint32, error) { return v.numbers().Read(lane) }

// Close is [Numbers.Close].
func (v *Values) Close() error { return v.numbers().Close() }
