//! Usage: golden COPY_OF_THE_GOLDEN_DATABASE NEW_DATABASE
//!
//! The test appends the README's function `open` to this file.

use rocksdb::backup::{BackupEngine, BackupEngineOptions};
use rocksdb::perf::{set_perf_stats, PerfContext, PerfMetric, PerfStatsLevel};
use rocksdb::{Env, IteratorMode, Options, DB};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Reads filters that a C++ build stored. The crate takes xxHash from RocksDB's
/// source, and would lose their keys if that hashed any differently.
fn read_golden(path: &str) -> Outcome {
    let mut options = Options::default();
    trommel::configure(&mut options, "trommel:10")?;
    let db = DB::open_for_read_only(&options, path, false)?;

    let perf = PerfContext::default();
    for entry in db.iterator(IteratorMode::Start) {
        let (key, value) = entry?;
        assert_eq!(db.get(key)?.as_deref(), Some(&*value));
    }
    assert!(perf.metric(PerfMetric::BloomSstMissCount) > 0);
    Ok(())
}

fn follow_readme(path: &str) -> Outcome {
    let db = open(path)?;
    for name in ["default", "events"] {
        let family = db.cf_handle(name).ok_or(name)?;
        for i in 0..1000 {
            db.put_cf(&family, i.to_string(), "value")?;
        }
        db.flush_cf(&family)?;
        let mut perf = PerfContext::default();
        perf.reset();
        for i in 0..999 {
            assert!(db.get_cf(&family, format!("{i}?"))?.is_none());
        }
        assert!(perf.metric(PerfMetric::BloomSstMissCount) > 900);
    }
    trommel::rewrite_filters(&db, u64::MAX)?;
    assert!(trommel::report()?.contains("\"events\""));

    let backups = BackupEngineOptions::new(format!("{path}-backups"))?;
    Ok(BackupEngine::open(&backups, &Env::new()?)?.create_new_backup(&db)?)
}

fn main() -> Outcome {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    set_perf_stats(PerfStatsLevel::EnableCount);
    read_golden(&paths[0])?;
    follow_readme(&paths[1])
}
