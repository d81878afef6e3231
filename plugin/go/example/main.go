// Writes a database with the built-in Bloom filter and with Trommel's policies,
// restarts each, and counts the false positives of lookups for absent keys.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/linxGnu/grocksdb"
	"trommel"
)

const (
	keys         = 100_000
	builtInBloom = "Bloom 10"
)

type outcome struct {
	falsePositives, filterBytes uint64
}

// Even numbers are written, and odd ones are not.
func key(number int) []byte {
	return []byte(fmt.Sprintf("%08d", number))
}

func write(options *grocksdb.Options, path string) error {
	db, err := grocksdb.OpenDb(options, path)
	if err != nil {
		return err
	}
	defer db.Close()
	unlogged := grocksdb.NewDefaultWriteOptions()
	defer unlogged.Destroy()
	unlogged.DisableWAL(true)
	for i := 0; i < keys; i++ {
		if err := db.Put(unlogged, key(2*i), []byte("value")); err != nil {
			return err
		}
	}
	flush := grocksdb.NewDefaultFlushOptions()
	defer flush.Destroy()
	return db.Flush(flush)
}

func numberAfter(text, label string) (number uint64, err error) {
	_, rest, _ := strings.Cut(text, label)
	_, err = fmt.Sscanf(rest, "%d", &number)
	return number, err
}

// read looks up every number, and counts the absent keys that no filter turned away.
func read(options *grocksdb.Options, path string) (outcome, error) {
	options.EnableStatistics()
	db, err := grocksdb.OpenDb(options, path)
	if err != nil {
		return outcome{}, err
	}
	defer db.Close()
	defaults := grocksdb.NewDefaultReadOptions()
	defer defaults.Destroy()
	for number := 0; number < 2*keys-1; number++ {
		value, err := db.GetBytes(defaults, key(number))
		if err != nil {
			return outcome{}, err
		}
		if (value != nil) != (number%2 == 0) {
			return outcome{}, fmt.Errorf("the key %s has the value %q", key(number), value)
		}
	}
	// The tickers' numbers differ between RocksDB versions, but their names do not.
	turnedAway, err := numberAfter(options.GetStatisticsString(), "rocksdb.bloom.filter.useful COUNT :")
	if err != nil {
		return outcome{}, err
	}
	bytes, err := numberAfter(db.GetProperty("rocksdb.aggregated-table-properties"), "filter block size=")
	return outcome{keys - 1 - turnedAway, bytes}, err
}

// measure tries one of Trommel's policies, or builtInBloom.
func measure(policy string) (outcome, error) {
	table := grocksdb.NewDefaultBlockBasedTableOptions()
	defer table.Destroy()
	table.SetFilterPolicy(grocksdb.NewBloomFilterFull(10))
	options := grocksdb.NewDefaultOptions()
	defer options.Destroy()
	options.SetCreateIfMissing(true)
	options.SetBlockBasedTableFactory(table)
	if policy != builtInBloom {
		if err := trommel.Configure(options, policy); err != nil {
			return outcome{}, err
		}
	}

	path, err := os.MkdirTemp("", "trommel")
	if err != nil {
		return outcome{}, err
	}
	defer os.RemoveAll(path)
	if err := write(options, path); err != nil {
		return outcome{}, err
	}
	return read(options, path)
}

func main() {
	for _, policy := range []string{builtInBloom, "trommel:fit", "trommel:10"} {
		result, err := measure(policy)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%11s: %d false positives, %d bytes of filters\n", policy, result.falsePositives, result.filterBytes)
	}
}
