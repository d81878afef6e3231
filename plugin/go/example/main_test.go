package main

import "testing"

func TestTrommelHasFewerFalsePositivesThanBloom(t *testing.T) {
	measured := func(policy string) outcome {
		result, err := measure(policy)
		if err != nil {
			t.Fatal(err)
		}
		return result
	}
	bloom := measured(builtInBloom)
	// Bloom 10 has a false-positive rate near 1%.
	if bloom.falsePositives < keys/200 || bloom.falsePositives > keys/50 {
		t.Errorf("Bloom has %+v", bloom)
	}
	if fit := measured("trommel:fit"); fit.falsePositives >= bloom.falsePositives || fit.filterBytes >= bloom.filterBytes {
		t.Errorf("trommel:fit has %+v, and Bloom %+v", fit, bloom)
	}
	if ten := measured("trommel:10"); ten.falsePositives*4 > bloom.falsePositives {
		t.Errorf("trommel:10 has %+v, and Bloom %+v", ten, bloom)
	}
}
