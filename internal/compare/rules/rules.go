// Package rules is the one table of the rules and thresholds by which C2D decides which node is
// which, and by which key a path names it. Package keys and package treediff apply them.
//
// A rule is a field of Table, with its reason beside it and its value in Standard. Treediff's
// TestEveryRuleMatters spoils each in turn, and fails unless some example then comes out wrong.
package rules

// Table holds a value for each rule. A share, a likeness or a similarity runs from 0 to 1.
type Table struct {
	// What a key looks like.

	// KeyNames are the words that schemas call their keys by, or end such names with. The surest is last.
	KeyNames []string
	// IdentifierNames are those of KeyNames that nobody uses for anything but identity.
	IdentifierNames []string
	// NumberNames make a plain number a code: in no="12" it counts nothing.
	NumberNames []string
	// CodeDigits is how many digits make a number a code, such as an ISBN: amounts are seldom so long.
	CodeDigits int
	// LongestCode is the length, in bytes, past which a value with a digit in it is data and no code.
	LongestCode int
	// ProseLength is how much text of its own makes an element prose, in which a <name> is only a marked-up word.
	ProseLength int
	// FieldReach is how many attributes and children are searched for a key, since keys stand near the front.
	FieldReach int

	// Which key a family of siblings has.

	// NamedRepeats is the share of repeated values that a field called id or name may have: variants share a name.
	NamedRepeats float64
	// LikelyRepeats is that share for a name such as userId, which refers to something else if it repeats much.
	LikelyRepeats float64
	// Survival is the share of its values that any other field must keep, since a price is unique by accident.
	Survival float64
	// MostParts is how many fields one key may have: with more, any siblings can be told apart.
	MostParts int
	// PartCandidates is how many fields are tried as parts, since their combinations multiply.
	PartCandidates int
	// CompoundFamily is how many siblings it takes to show a key of parts none of which is named like a key.
	CompoundFamily int
	// LeastLabels is how many labels, each before its value, show a property list and not a heading.
	LeastLabels int
	// Surveyed is how many siblings are read to choose a key: more would cost time and change nothing.
	Surveyed int
	// Witnesses is how many unchanged siblings are read with the changed ones, to show which values repeat.
	Witnesses int

	// When content outweighs a key. Weights are in half edits.

	// ValueWeight is what an attribute or a short text weighs: one edit.
	ValueWeight float64
	// AmountWeight is less, because numbers agree by chance.
	AmountWeight float64
	// SentenceWeight is more, because nobody writes the same sentence twice by chance.
	SentenceWeight float64
	// SentenceWords is how many words make a text a sentence.
	SentenceWords int
	// Few is how many siblings may have a value that is still distinctive: what many have tells none apart.
	Few int
	// Likeness is the share of the smaller element's distinctive content that two elements must exceed to be one.
	// It is over a half, so that a part is not taken for the one whose bin it got.
	Likeness float64
	// LeastOverlap is the share of the larger one's that they need too, and all that they need if they keep their name.
	LeastOverlap float64
	// OnlyChildWeight is what an only child must keep, short of a text, since no sibling shows what is distinctive.
	OnlyChildWeight float64
	// KeptOfKey is the share of its key, at the two ends, that an element must keep if all else that it keeps is one amount.
	KeptOfKey float64
	// RivalShare is how much of the best heir's content a second must get for an element to be divided, not renamed.
	RivalShare float64
	// SerialKeyWeight is the cost of changing a numbered key: just under an edit, as programs renumber freely.
	SerialKeyWeight float64
	// NamedKeyWeight is the cost of giving one element's name to another, which people seldom do.
	NamedKeyWeight float64
	// Respelling takes keys that differ only in capitals and punctuation for one, as they name the same thing.
	Respelling bool
	// References takes a key for renamed when the values that named it all name one new key.
	References bool

	// When elements that no key decides are one.

	// Confident is the similarity that pairs siblings of one name: half of them stayed.
	Confident float64
	// Convinced is the similarity that pairs elements under different parents, where more could be confused.
	Convinced float64
	// Wrapped is the lower similarity that pairs an element with one in a new wrapper, as the place agrees too.
	Wrapped float64
	// DespiteWordKey is the similarity that outweighs a found key made of words, which is seldom an accident.
	DespiteWordKey float64
	// LeastFeatures is how many words and values an edited element needs to be recognised under another parent.
	LeastFeatures int
	// Substantial is the size, in nodes, from which equal subtrees in different places are no coincidence.
	Substantial int
	// FewTwins is how many equal siblings may go or come and be taken for moves. Among more it is a coincidence.
	FewTwins int
	// RootWrappers is how many levels down the old root is looked for, since envelopes are shallow.
	RootWrappers int
	// CommonValues are too usual to show that one attribute is another, renamed.
	CommonValues []string
	// FeatureBudget is how many words and values describe an element, so that a large one costs no more than a small.
	FeatureBudget int
	// LargestTable is how many pairs are weighed between two siblings that stay, since that costs their product.
	LargestTable int
	// Rare is how many elements may share a word that still suggests a partner, which keeps the search linear.
	Rare int
	// Shortlist is how many suggested partners are weighed, for the same reason.
	Shortlist int

	// Between the files of a collection.

	// RenamedFileShare is how much of the larger file's values, by length, a renamed file keeps. It is git's figure.
	RenamedFileShare float64
	// RareInFiles is how many removed files may share a value that still suggests one of them: the rest is boilerplate.
	RareInFiles int
	// TellingLength is the length of values from which an element with no key is no coincidence in two files.
	TellingLength int

	// In printed paths.

	// LongestKey is the length, in bytes, of the longest key that a reader can take in.
	LongestKey int
	// LongestOther is shorter, for a field with nothing but its being unique to speak for it.
	LongestOther int
	// MostSharers is how many siblings may share a name that still helps to find one: [@name='a'][2].
	MostSharers int
	// PathSample is how many siblings are read to choose a key for a path. It is less than Surveyed, as a log reads many states.
	PathSample int
}

// Standard returns the rules that C2D uses. They must not be changed.
func Standard() *Table { return &standard }

var standard = Table{
	KeyNames:        []string{"code", "name", "key", "uuid", "id"},
	IdentifierNames: []string{"uuid", "id"},
	NumberNames:     []string{"no", "nr", "num", "number"},
	CodeDigits:      7,
	LongestCode:     64,
	ProseLength:     40,
	FieldReach:      32,

	NamedRepeats:   0.4,
	LikelyRepeats:  0.1,
	Survival:       0.5,
	MostParts:      3,
	PartCandidates: 6,
	CompoundFamily: 4,
	LeastLabels:    2,
	Surveyed:       4096,
	Witnesses:      64,

	ValueWeight:     2,
	AmountWeight:    1,
	SentenceWeight:  4,
	SentenceWords:   4,
	Few:             3,
	Likeness:        0.6,
	LeastOverlap:    0.2,
	OnlyChildWeight: 4,
	KeptOfKey:       0.5,
	RivalShare:      0.2,
	SerialKeyWeight: 1.9,
	NamedKeyWeight:  6,
	Respelling:      true,
	References:      true,

	Confident:      0.5,
	Convinced:      0.6,
	Wrapped:        0.4,
	DespiteWordKey: 0.85,
	LeastFeatures:  4,
	Substantial:    6,
	FewTwins:       4,
	RootWrappers:   3,
	CommonValues:   []string{"true", "false", "yes", "no"},
	FeatureBudget:  256,
	LargestTable:   64 * 64,
	Rare:           16,
	Shortlist:      4,

	RenamedFileShare: 0.5,
	RareInFiles:      8,
	TellingLength:    40,

	LongestKey:   200,
	LongestOther: 48,
	MostSharers:  4,
	PathSample:   256,
}
