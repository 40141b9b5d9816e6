#!/bin/sh
# Makes a small git repository to try C2D on, in a new folder: sh examples/make-repository.sh FOLDER
# It has two files and five commits, one of them the merge of a pull request.
set -eu
mkdir "${1:?name a folder that does not exist yet}"
cd "$1"
git init -q
git symbolic-ref HEAD refs/heads/main
mkdir shelves

# as AUTHOR DAY ARGUMENT… runs git so that none of your own settings changes the commits.
as() {
  author=$1 date=$2T12:00:00Z
  shift 2
  GIT_AUTHOR_NAME=$author GIT_AUTHOR_EMAIL=$author@example.org GIT_AUTHOR_DATE=$date \
    GIT_COMMITTER_NAME=$author GIT_COMMITTER_EMAIL=$author@example.org GIT_COMMITTER_DATE=$date \
    git -c commit.gpgSign=false -c core.hooksPath=/dev/null -c core.autocrlf=false "$@"
}
commit() { as "$1" "$2" add -A && as "$1" "$2" commit -q -m "$3"; }
part() { printf '  <part id="%s" bin="%s"><name>%s</name><price>%s</price></part>\n' "$@"; }
shelf() { { echo "<shelf name=\"$1\">" && cat && echo "</shelf>"; } >"shelves/$1.xml"; }

{ part a1 4 washer 0.10 && part b2 7 bolt 0.40; } | shelf north
part c3 2 hinge 2.50 | shelf south
commit stores 2024-03-01 "First count"

git checkout -q -b prices
{ part a1 4 washer 0.10 && part b2 7 bolt 0.45; } | shelf north
commit buying 2025-03-01 "New prices"

git checkout -q main
{ part c3 2 hinge 2.50 && part d4 3 gasket 1.20; } | shelf south
commit stores 2025-03-02 "Stock gaskets"
as maintainer 2025-03-03 merge -q --no-ff --no-log -m "Merge the new prices" prices

part a1 5 washer 0.10 | shelf north
{ part c3 2 hinge 2.50 && part d4 3 gasket 1.20 && part b2 7 bolt 0.45; } | shelf south
commit stores 2026-03-01 "Move the bolts"
