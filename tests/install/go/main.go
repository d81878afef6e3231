// Usage: app DIRECTORY
//
// Writes and backs up a database that the README's function opens. The test
// appends that function to this file.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/linxGnu/grocksdb"
	"trommel"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	db, err := open(os.Args[1])
	check(err)
	defer db.Close()
	check(db.Put(grocksdb.NewDefaultWriteOptions(), []byte("key"), []byte("value")))
	check(db.Flush(grocksdb.NewDefaultFlushOptions()))

	backups, err := grocksdb.CreateBackupEngineWithPath(db, os.Args[1]+"-backups")
	check(err)
	defer backups.Close()
	check(backups.CreateNewBackup())

	report, err := trommel.Report()
	check(err)
	fmt.Println(report)
}
