package main

import "testing"

func TestTrommelHasFewerFalsePositivesThanBloom(t *testing.T) {
	withBloom, withTrommel, err := compare()
	if err != nil {
		t.Fatal(err)
	}
	// Bloom 10 has a false-positive rate near 1%.
	if withBloom < keys/200 || withBloom > keys/50 || withTrommel*4 > withBloom {
		t.Errorf("got %d false positives with Bloom, and %d with Trommel", withBloom, withTrommel)
	}
}
