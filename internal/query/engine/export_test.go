package engine

// EagerKeyIndex returns an index that is used wherever it can be, and not only where it pays.
func EagerKeyIndex() *KeyIndex { return &KeyIndex{eager: true} }
