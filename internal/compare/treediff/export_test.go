package treediff

// CompareBy is Compare with other rules than the standard ones.
var CompareBy = compareBy
