package diag

// thrown carries an error from Throw to Catch.
type thrown struct{ err error }

// Throw leaves a reader from any depth, so that its many small steps need not each return an error.
// The reader's entry point must defer Catch.
func Throw(err error) { panic(thrown{err: err}) }

// Catch, when deferred, sets err to what was thrown. Any other panic goes on.
func Catch(err *error) {
	switch caught := recover().(type) {
	case nil:
	case thrown:
		*err = caught.err
	default:
		panic(caught)
	}
}
