package named

// The rules' thresholds. TestRules has a pair of files on either side of each, under its name.
const (
	// leastBulk is how many alike edits make a bulk change. Fewer are quicker read than unfolded.
	leastBulk = 5

	// bulkShare is the part of a field's updates that must agree, where agreement comes cheap: on
	// a number, or on the new value alone. Among hundreds of new measurements, five agree by chance.
	bulkShare = 0.5

	// leastRespeltDigits is the length from which a number replaced within values is one edit, as
	// a year is. That 1.2.3 and 5.3 both end in 4 afterwards is chance.
	leastRespeltDigits = 4

	// leastReorder is how many moves among one parent's children make a reorder. One or two are a
	// choice about those children.
	leastReorder = 3

	// leastRenumber is how many numbers must change to make a renumber, unless one takes over
	// another's. One or two are corrected keys.
	leastRenumber = 3

	// countingShare is how often a field must exceed the one before by 1 to be a numbering,
	// whatever it is named. Prices and sizes may be unique, but do not count up.
	countingShare = 0.5

	// countingSample is how many fields, from the first on, show whether they count up. To read
	// millions would make the diff of a few prices cost as much as the document.
	countingSample = 10_000

	// leastAlternations is how often letters and digits must take turns in an id that a program
	// made up, such as x7k2q. A person's ids, such as act2b, have fewer turns.
	leastAlternations = 3

	// leastHexDigits is the length from which hexadecimal digits are a hash or a UUID, however few the turns.
	leastHexDigits = 8

	// keptShare is how much of an id must stay for it to have been corrected, and not made anew, however random it looks.
	keptShare = 0.7

	// pointingShare is how many of a family's values must name keys of another, for it to be
	// taken as references with no "#" to say so. A few may dangle.
	pointingShare = 0.75

	// leastNumberReferences is how many bare numbers must follow a key, unless their field is named
	// as a reference. One quantity may well go from 3 to 2 while part 3 is removed.
	leastNumberReferences = 2

	// survivingShare is how many of a removed element's references, or children, must live on for
	// a link. If most went with it, it was deleted, and the rest were only tidied up.
	survivingShare = 0.5

	// longestCompared is the most bytes of a value that is searched for references or for a
	// replaced word. It keeps recognition cheap, and a longer text is worth a line of its own.
	longestCompared = 4096
)
