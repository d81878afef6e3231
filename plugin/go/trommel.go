// Package trommel sets Trommel's filters on the options of grocksdb.
//
// Importing it also lets option strings and OPTIONS files name Trommel.
package trommel

// #cgo LDFLAGS: -ltrommel_rocksdb -lrocksdb
// #include <rocksdb/c.h>
// #include <stdlib.h>
// #include <trommel/c.h>
import "C"

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"github.com/linxGnu/grocksdb"
)

// Configure sets the filter policy that policy names, such as "trommel:fit" or
// "trommel:512M", and adds Trommel's listener unless it is there. Call it after
// SetBlockBasedTableFactory, which replaces the policy. After an error, the
// options are unchanged.
//
// With column families, call it on the options of each family, and on the
// options that open the database.
func Configure(options *grocksdb.Options, policy string) error {
	if options == nil {
		return errors.New("trommel: the options are nil")
	}
	handle, err := nativeHandle(options, "rocksdb_options_t")
	if err != nil {
		return err
	}
	if strings.ContainsRune(policy, 0) {
		return fmt.Errorf("trommel: the policy %q holds a NUL byte", policy)
	}
	cPolicy := C.CString(policy)
	defer C.free(unsafe.Pointer(cPolicy))

	var message *C.char
	C.trommel_configure((*C.rocksdb_options_t)(handle), cPolicy, &message)
	return takeError(message)
}

// Report describes, as JSON, the filters of every database of this process that
// uses Trommel. It holds no keys.
func Report() (string, error) {
	var message *C.char
	report := C.trommel_report(&message)
	return takeString(report), takeError(message)
}

// RewriteFilters rewrites the files of db whose filters are furthest from what
// the policy wants now, up to about maxBytes of them. It blocks until it has
// finished, and returns the bytes that it rewrote: zero once no file is worth it.
//
// For a transaction database, pass the result of its GetBaseDB.
func RewriteFilters(db *grocksdb.DB, maxBytes uint64) (uint64, error) {
	if db == nil {
		return 0, errors.New("trommel: the database is nil")
	}
	handle, err := nativeHandle(db, "rocksdb_t")
	if err != nil {
		return 0, err
	}
	if handle == nil {
		return 0, errors.New("trommel: the database is closed")
	}
	var message *C.char
	bytes := C.trommel_rewrite_filters((*C.rocksdb_t)(handle), C.uint64_t(maxBytes), &message)
	return uint64(bytes), takeError(message)
}

// nativeHandle reads the pointer that grocksdb keeps in an unexported field of
// *object. Its type is checked, so that a change there is an error, not a crash.
func nativeHandle(object any, cType string) (unsafe.Pointer, error) {
	field := reflect.ValueOf(object).Elem().FieldByName("c")
	if field.Kind() != reflect.Pointer || !strings.HasSuffix(field.Type().String(), cType) {
		return nil, errors.New("trommel: this version of grocksdb is not supported; use 1.7 to 1.11")
	}
	return field.UnsafePointer(), nil
}

// takeString copies a string of the C API, which may be nil, and frees it.
func takeString(text *C.char) string {
	defer C.rocksdb_free(unsafe.Pointer(text))
	return C.GoString(text)
}

func takeError(message *C.char) error {
	if message == nil {
		return nil
	}
	return errors.New(takeString(message))
}
