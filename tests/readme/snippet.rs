//! Holds the README's Rust.
#![deny(warnings)]

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut options = rocksdb::Options::default();
    // README SNIPPET
    Ok(())
}
