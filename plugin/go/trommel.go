// Package trommel sets Trommel's filters on the options of grocksdb.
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

// Configure sets the filter policy that policy names, such as "trommel:10",
// and adds Trommel's listener unless it is there. Every other table option is
// kept, so call it after SetBlockBasedTableFactory. After an error, the options
// are unchanged.
//
// With column families, call it on the options of each family, and on the
// options that open the database.
func Configure(options *grocksdb.Options, policy string) error {
	handle, err := nativeHandle(options)
	if err != nil {
		return err
	}
	if strings.ContainsRune(policy, 0) {
		return fmt.Errorf("trommel: the policy %q holds a NUL byte", policy)
	}
	cPolicy := C.CString(policy)
	defer C.free(unsafe.Pointer(cPolicy))

	var message *C.char
	C.trommel_configure(handle, cPolicy, &message)
	if message == nil {
		return nil
	}
	defer C.rocksdb_free(unsafe.Pointer(message))
	return errors.New(C.GoString(message))
}

// nativeHandle reads the pointer that grocksdb keeps in an unexported field.
// The field's type is checked, so that a change there is an error, not a crash.
func nativeHandle(options *grocksdb.Options) (*C.rocksdb_options_t, error) {
	if options == nil {
		return nil, errors.New("trommel: the options are nil")
	}
	field := reflect.ValueOf(options).Elem().FieldByName("c")
	if field.Kind() != reflect.Pointer || !strings.HasSuffix(field.Type().String(), "rocksdb_options_t") {
		return nil, errors.New("trommel: this version of grocksdb is not supported; use 1.11")
	}
	return (*C.rocksdb_options_t)(field.UnsafePointer()), nil
}
