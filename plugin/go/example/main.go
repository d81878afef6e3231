// Writes one database with the built-in Bloom filter and one with Trommel,
// restarts them, and counts the false positives of lookups for absent keys.
package main

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/linxGnu/grocksdb"
	"trommel"
)

const keys = 100_000

// Even numbers are written, and odd ones are not.
func key(number int) []byte {
	return fmt.Appendf(nil, "%08d", number)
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

// read looks up every number, and returns how many of the absent keys no filter
// turned away.
func read(options *grocksdb.Options, path string) (uint64, error) {
	options.EnableStatistics()
	db, err := grocksdb.OpenDb(options, path)
	if err != nil {
		return 0, err
	}
	defer db.Close()
	defaults := grocksdb.NewDefaultReadOptions()
	defer defaults.Destroy()
	for number := 0; number < 2*keys-1; number++ {
		value, err := db.GetBytes(defaults, key(number))
		if err != nil {
			return 0, err
		}
		if (value != nil) != (number%2 == 0) {
			return 0, fmt.Errorf("the key %s has the value %q", key(number), value)
		}
	}
	// The tickers' numbers differ between RocksDB versions, but their names do not.
	_, count, _ := strings.Cut(options.GetStatisticsString(), "rocksdb.bloom.filter.useful COUNT :")
	var turnedAway uint64
	_, err = fmt.Sscan(count, &turnedAway)
	return keys - 1 - turnedAway, err
}

func countFalsePositives(options *grocksdb.Options) (uint64, error) {
	path, err := os.MkdirTemp("", "trommel")
	if err != nil {
		return 0, err
	}
	defer os.RemoveAll(path)
	if err := write(options, path); err != nil {
		return 0, err
	}
	return read(options, path)
}

func compare() (withBloom, withTrommel uint64, err error) {
	table := grocksdb.NewDefaultBlockBasedTableOptions()
	table.SetFilterPolicy(grocksdb.NewBloomFilterFull(10))
	options := grocksdb.NewDefaultOptions()
	defer options.Destroy()
	options.SetCreateIfMissing(true)
	options.SetBlockBasedTableFactory(table)
	if withBloom, err = countFalsePositives(options); err != nil {
		return 0, 0, err
	}

	if err := trommel.Configure(options, "trommel:10"); err != nil {
		return 0, 0, err
	}
	withTrommel, err = countFalsePositives(options)
	return withBloom, withTrommel, err
}

func main() {
	withBloom, withTrommel, err := compare()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("False positives: %d with Bloom 10, and %d with trommel:10\n", withBloom, withTrommel)
}
