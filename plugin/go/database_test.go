package trommel

import (
	"encoding/json"
	"strconv"
	"strings"
	"testing"

	"github.com/linxGnu/grocksdb"
)

const (
	keys     = 100_000
	allBytes = 1 << 40
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func configured(t *testing.T, policy string) *grocksdb.Options {
	options := grocksdb.NewDefaultOptions()
	t.Cleanup(options.Destroy)
	check(t, Configure(options, policy))
	return options
}

// writeWithoutFilters returns the path of a new database that Trommel has not seen.
func writeWithoutFilters(t *testing.T) string {
	path := t.TempDir()
	options := grocksdb.NewDefaultOptions()
	defer options.Destroy()
	options.SetCreateIfMissing(true)
	db, err := grocksdb.OpenDb(options, path)
	check(t, err)
	defer db.Close()
	batch := grocksdb.NewWriteBatch()
	defer batch.Destroy()
	for i := 0; i < keys; i++ {
		batch.Put([]byte(strconv.Itoa(i)), []byte("value"))
	}
	write := grocksdb.NewDefaultWriteOptions()
	defer write.Destroy()
	check(t, db.Write(write, batch))
	db.CompactRange(grocksdb.Range{})
	return path
}

// adopt rewrites the filters until none is worth it, and checks every key.
func adopt(t *testing.T, db *grocksdb.DB) {
	for calls := 0; ; calls++ {
		bytes, err := RewriteFilters(db, allBytes)
		check(t, err)
		if bytes == 0 && calls > 0 {
			break
		}
		if bytes == 0 || calls == 3 {
			t.Fatalf("call %d rewrote %d bytes", calls+1, bytes)
		}
	}
	read := grocksdb.NewDefaultReadOptions()
	defer read.Destroy()
	for i := 0; i < keys; i++ {
		if value, err := db.GetBytes(read, []byte(strconv.Itoa(i))); string(value) != "value" {
			t.Fatalf("key %d: got %q, %v", i, value, err)
		}
	}
}

// reported returns the size of the filters of the one open database, which must
// be at path, and the limit that binds them.
func reported(t *testing.T, path string) (filterBytes int, limit string) {
	text, err := Report()
	check(t, err)
	var report struct {
		Databases []struct{ Path string }
		Pools     []struct {
			FilterBytes int `json:"filter_bytes"`
			Limit       string
		}
	}
	check(t, json.Unmarshal([]byte(text), &report))
	if len(report.Databases) != 1 || report.Databases[0].Path != path || len(report.Pools) != 1 {
		t.Fatalf("want one pool, and the database %s: %s", path, text)
	}
	return report.Pools[0].FilterBytes, report.Pools[0].Limit
}

func TestADatabaseAdoptsAPolicyAndIsReported(t *testing.T) {
	// A false-positive rate of 0.5% takes 7.6 bits per key.
	for _, test := range []struct {
		policy, limit string
		least, most   int
	}{
		{"trommel:fit", "rate", keys * 7 / 8, keys * 9 / 8},
		{"trommel:512M", "rate", keys * 7 / 8, keys * 9 / 8},
		{"trommel:64K", "cap", 48 << 10, 64 << 10 * 105 / 100},
	} {
		t.Run(test.policy, func(t *testing.T) {
			path := writeWithoutFilters(t)
			db, err := grocksdb.OpenDb(configured(t, test.policy), path)
			check(t, err)
			defer db.Close()
			adopt(t, db)
			bytes, limit := reported(t, path)
			if bytes < test.least || bytes > test.most || limit != test.limit {
				t.Errorf("got %d bytes of filters, limited by the %s; want %+v", bytes, limit, test)
			}
		})
	}
}

func TestATransactionDatabaseIsRewrittenThroughItsBase(t *testing.T) {
	db, err := grocksdb.OpenOptimisticTransactionDb(configured(t, "trommel:fit"), writeWithoutFilters(t))
	check(t, err)
	defer db.Close()
	base := db.GetBaseDB()
	defer db.CloseBaseDB(base)
	adopt(t, base)
}

func TestRewritingNeedsAnOpenWritableDatabase(t *testing.T) {
	refused := func(db *grocksdb.DB, cause string) {
		t.Helper()
		if _, err := RewriteFilters(db, allBytes); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
	db, err := grocksdb.OpenDbForReadOnly(configured(t, "trommel:fit"), writeWithoutFilters(t), false)
	check(t, err)
	refused(db, "read-only")
	db.Close()
	refused(db, "closed")
	refused(nil, "nil")
}
