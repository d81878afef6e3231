//! Trommel's filters for the [`rocksdb`] crate. In less memory than the
//! built-in Bloom filter, they let far fewer lookups for absent keys reach the disk.
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut options = rocksdb::Options::default();
//! options.create_if_missing(true);
//! trommel::configure(&mut options, "trommel:fit")?;
//! let db = rocksdb::DB::open(&options, "/path/to/db")?;
//! # Ok(())
//! # }
//! ```
//!
//! Linking the crate also lets option strings and OPTIONS files name Trommel.
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

use std::ffi::{c_char, CStr, CString};
use std::{fmt, ptr};

use librocksdb_sys::{rocksdb_free, rocksdb_options_t, rocksdb_t};
use rocksdb::{AsRawPtr, Options};

extern "C" {
    fn trommel_configure(
        options: *mut rocksdb_options_t,
        policy: *const c_char,
        errptr: *mut *mut c_char,
    );
    fn trommel_report(errptr: *mut *mut c_char) -> *mut c_char;
    fn trommel_rewrite_filters(db: *mut rocksdb_t, max_bytes: u64, errptr: *mut *mut c_char)
        -> u64;
}

/// The reason why a call failed. Its text names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Sets the filter policy that `policy` names, such as `"trommel:fit"` or
/// `"trommel:512M"`, and adds Trommel's listener unless it is there.
///
/// Call this after [`Options::set_block_based_table_factory`], which replaces the
/// policy. With column families, call it on the options of each family, and on
/// the options that open the database. `DB::open_cf` gives every family default
/// options, and so no filter: use `DB::open_cf_with_opts`, and list `"default"`.
///
/// # Errors
///
/// Fails, and leaves `options` unchanged, if the policy is invalid, if the table
/// format takes no filters, or if the RocksDB in this process is not the version
/// that the crate was compiled against.
pub fn configure(options: &mut Options, policy: &str) -> Result<(), Error> {
    let policy = CString::new(policy)
        .map_err(|_| Error(format!("trommel: the policy {policy:?} holds a NUL byte")))?;
    // SAFETY: The options are borrowed exclusively, and no pointer is kept.
    unsafe { call(|error| trommel_configure(options.as_raw_ptr(), policy.as_ptr(), error)) }
}

/// Describes, as JSON, the filters of every database of this process that uses
/// Trommel. The report holds no keys.
///
/// # Errors
///
/// Fails if memory runs out, or if the RocksDB in this process is another version.
pub fn report() -> Result<String, Error> {
    // SAFETY: Unless it fails, the call returns a string that the caller must free.
    unsafe { call(|error| trommel_report(error)).map(|report| take_string(report)) }
}

/// Rewrites the files of `db` whose filters are furthest from what the policy
/// wants now, up to about `max_bytes` of them. It blocks until it has finished,
/// and returns the bytes that it rewrote: zero once no file is worth it.
///
/// # Errors
///
/// Fails if the database is read-only, or if RocksDB cannot rewrite a file.
pub fn rewrite_filters(db: &impl AsRawPtr<rocksdb_t>, max_bytes: u64) -> Result<u64, Error> {
    // SAFETY: `AsRawPtr` promises a pointer that is valid while `db` lives, and
    // RocksDB lets any thread compact a database.
    unsafe { call(|error| trommel_rewrite_filters(db.as_raw_ptr(), max_bytes, error)) }
}

/// # Safety
///
/// `function` must leave its argument null, or store a string for [`take_string`].
unsafe fn call<T>(function: impl FnOnce(&mut *mut c_char) -> T) -> Result<T, Error> {
    let mut error = ptr::null_mut();
    let result = function(&mut error);
    if error.is_null() {
        Ok(result)
    } else {
        Err(Error(take_string(error)))
    }
}

/// # Safety
///
/// `text` must be a C string from `malloc`, which this frees.
unsafe fn take_string(text: *mut c_char) -> String {
    let copy = CStr::from_ptr(text).to_string_lossy().into_owned();
    rocksdb_free(text.cast());
    copy
}
