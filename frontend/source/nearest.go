package source

import "strings"

// Suggestion returns a clause that names the nearest of known, if one is near.
func Suggestion(name string, known []string) string {
	const longest = 64 // keeps the search quick on absurd names
	wrong := []rune(strings.ToLower(name))
	best, least := "", (len(wrong)+1)/3+1
	for _, candidate := range known {
		if len(wrong) > longest || len(candidate) > longest {
			continue
		}
		if d := editDistance(wrong, []rune(strings.ToLower(candidate))); d < least {
			best, least = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return "; did you mean " + best + "?"
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
