//! What `configure` refuses, and what it keeps.

use rocksdb::perf::{set_perf_stats, PerfContext, PerfMetric, PerfStatsLevel};
use rocksdb::{BlockBasedOptions, Cache, CuckooTableOptions, Options, DB};

type Result = std::result::Result<(), Box<dyn std::error::Error>>;

fn new_options() -> Options {
    let mut options = Options::default();
    options.create_if_missing(true);
    options.create_missing_column_families(true);
    options
}

#[test]
fn an_error_names_its_cause() {
    for (policy, cause) in [
        ("trommel.blom:10", "blom"),
        ("trommel:1000", "1000"),
        ("bloomfilter:10", "bloomfilter"),
        ("trommel\0:10", "NUL"),
    ] {
        let error = trommel::configure(&mut new_options(), policy).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_table_format_without_filters_is_refused() {
    let mut options = new_options();
    options.set_cuckoo_table_factory(&CuckooTableOptions::default());
    let error = trommel::configure(&mut options, "trommel:10").unwrap_err();
    assert!(error.to_string().contains("CuckooTable"), "{error}");
}

#[test]
fn the_block_cache_is_kept() -> Result {
    let cache = Cache::new_lru_cache(1 << 20);
    let mut table = BlockBasedOptions::default();
    table.set_block_cache(&cache);
    let mut options = new_options();
    options.set_block_based_table_factory(&table);
    trommel::configure(&mut options, "trommel:10")?;

    let directory = tempfile::tempdir()?;
    let db = DB::open(&options, &directory)?;
    db.put("key", [7; 50_000])?;
    db.flush()?;
    assert!(cache.get_usage() < 50_000);
    db.get("key")?;
    assert!(cache.get_usage() > 50_000);
    Ok(())
}

#[test]
fn a_column_family_keeps_its_filters_when_its_options_are_dropped() -> Result {
    let directory = tempfile::tempdir()?;
    let db = {
        let mut options = new_options();
        trommel::configure(&mut options, "trommel:20")?;
        DB::open_cf_with_opts(&options, &directory, [("family", options.clone())])?
    };
    let family = db.cf_handle("family").ok_or("no column family")?;
    for key in ["a", "z"] {
        db.put_cf(&family, key, "value")?;
    }
    db.flush_cf(&family)?;

    set_perf_stats(PerfStatsLevel::EnableCount);
    let mut perf = PerfContext::default();
    perf.reset();
    assert!(db.get_cf(&family, "a")?.is_some());
    assert!(db.get_cf(&family, "m")?.is_none());
    assert_eq!(perf.metric(PerfMetric::BloomSstMissCount), 1);
    Ok(())
}
