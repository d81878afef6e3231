package trommel

import (
	"strings"
	"testing"

	"github.com/linxGnu/grocksdb"
)

func TestAnErrorNamesItsCause(t *testing.T) {
	options := grocksdb.NewDefaultOptions()
	defer options.Destroy()
	destroyed := grocksdb.NewDefaultOptions()
	destroyed.Destroy()

	for _, test := range []struct {
		options       *grocksdb.Options
		policy, cause string
	}{
		{options, "trommel.blom:10", "blom"},
		{options, "trommel\x00:10", "NUL"},
		{nil, "trommel:10", "nil"},
		{destroyed, "trommel:10", "null options"},
	} {
		err := Configure(test.options, test.policy)
		if err == nil || !strings.Contains(err.Error(), test.cause) {
			t.Errorf("policy %q: got %v, want an error about %q", test.policy, err, test.cause)
		}
	}
}
