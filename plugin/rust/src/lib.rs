//! Trommel's filters for the [`rocksdb`] crate. In the memory of the built-in
//! Bloom filter, they let far fewer lookups for absent keys reach the disk.
//!
//! ```no_run
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let mut options = rocksdb::Options::default();
//! options.create_if_missing(true);
//! trommel::configure(&mut options, "trommel:10")?;
//! let db = rocksdb::DB::open(&options, "/path/to/db")?;
//! # Ok(())
//! # }
//! ```
#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

use std::ffi::{c_char, CStr, CString};
use std::{fmt, ptr};

use librocksdb_sys::{rocksdb_free, rocksdb_options_t};
use rocksdb::{AsRawPtr, Options};

extern "C" {
    fn trommel_configure(
        options: *mut rocksdb_options_t,
        policy: *const c_char,
        errptr: *mut *mut c_char,
    );
}

/// The reason why [`configure`] failed. Its text names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Sets the filter policy that `policy` names, such as `"trommel:10"` for an
/// average of 10 bits per key, and adds Trommel's listener unless it is there.
///
/// Every other table option is kept. Call this after
/// [`Options::set_block_based_table_factory`], which replaces the policy. With
/// column families, call it on the options of each family, and on the options
/// that open the database.
///
/// # Errors
///
/// Fails, and leaves `options` unchanged, if the policy is invalid, if the table
/// format takes no filters, or if the RocksDB in this process is not the version
/// that the crate was compiled against.
pub fn configure(options: &mut Options, policy: &str) -> Result<(), Error> {
    let policy = CString::new(policy)
        .map_err(|_| Error(format!("trommel: the policy {policy:?} holds a NUL byte")))?;
    let mut error = ptr::null_mut();
    // SAFETY: The options are borrowed exclusively, and no pointer is kept.
    unsafe { trommel_configure(options.as_raw_ptr(), policy.as_ptr(), &mut error) };
    if error.is_null() {
        return Ok(());
    }
    // SAFETY: An error is a C string that the caller must free.
    unsafe {
        let message = CStr::from_ptr(error).to_string_lossy().into_owned();
        rocksdb_free(error.cast());
        Err(Error(message))
    }
}
