package c2d

import "iter"

// The API declares its own types, so that its documentation shows them whole and nothing
// inside becomes a promise by accident. These two turn what is reported into them.

func convertAll[From, To any](list []From, convert func(From) To) []To {
	if list == nil {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func convertEach[From, To any](items iter.Seq[From], convert func(From) To) iter.Seq[To] {
	return func(yield func(To) bool) {
		for item := range items {
			if !yield(convert(item)) {
				return
			}
		}
	}
}
