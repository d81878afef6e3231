//! Usage: golden COPY_OF_THE_GOLDEN_DATABASE
//!
//! Reads filters that a C++ build stored. The crate takes xxHash from RocksDB's
//! source, and would lose their keys if that hashed any differently.

use rocksdb::perf::{set_perf_stats, PerfContext, PerfMetric, PerfStatsLevel};
use rocksdb::{IteratorMode, Options, DB};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("no database was named")?;
    let mut options = Options::default();
    trommel::configure(&mut options, "trommel:10")?;
    let db = DB::open_for_read_only(&options, path, false)?;

    set_perf_stats(PerfStatsLevel::EnableCount);
    let perf = PerfContext::default();
    for entry in db.iterator(IteratorMode::Start) {
        let (key, value) = entry?;
        assert_eq!(db.get(key)?.as_deref(), Some(&*value));
    }
    assert!(perf.metric(PerfMetric::BloomSstMissCount) > 0);
    Ok(())
}
