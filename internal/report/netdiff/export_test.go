package netdiff

var (
	BetweenExcerpts = betweenExcerpts
	BetweenWholes   = betweenWholes
)
