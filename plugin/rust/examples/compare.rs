//! Writes a database with the built-in Bloom filter and with Trommel's policies,
//! restarts each, and counts the false positives of lookups for absent keys.
//!
//! Usage: compare [KEYS]

use std::collections::HashSet;
use std::error::Error;

use rocksdb::perf::{set_perf_stats, PerfContext, PerfMetric, PerfStatsLevel};
use rocksdb::{
    BlockBasedOptions, DBCompressionType, Options, WaitForCompactOptions, WriteOptions, DB,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const FLUSHES: u64 = 150;

#[derive(Debug)]
struct Outcome {
    sorted_runs: usize,
    bits_per_key: f64,
    false_positives: u64,
}

/// Keys in a scattered order. Even numbers are written, and odd ones are not.
fn key(number: u64) -> String {
    format!("{:016x}", number.wrapping_mul(0x9e37_79b9_7f4a_7c15))
}

/// Leveled compaction with Bloom filters of 10 bits per key. The levels are
/// scaled down, so that this many keys make a deep tree.
fn bloom_options(keys: u64) -> Options {
    let mut table = BlockBasedOptions::default();
    table.set_bloom_filter(10.0, false);
    let mut options = Options::default();
    options.create_if_missing(true);
    options.set_block_based_table_factory(&table);
    options.set_compression_type(DBCompressionType::None);
    options.set_max_bytes_for_level_base(keys);
    options.set_target_file_size_base(keys / 2);
    options
}

fn write(db: &DB, keys: u64) -> Result<()> {
    let mut unlogged = WriteOptions::default();
    unlogged.disable_wal(true);
    for flush in 0..FLUSHES {
        for i in keys * flush / FLUSHES..keys * (flush + 1) / FLUSHES {
            db.put_opt(key(2 * i), i.to_le_bytes(), &unlogged)?;
        }
        db.flush()?;
        db.wait_for_compact(&WaitForCompactOptions::default())?;
    }
    Ok(())
}

/// Each file of level 0 is a sorted run, and so is each deeper level.
fn count_sorted_runs(db: &DB) -> Result<usize> {
    let files = db.live_files()?;
    let runs: HashSet<_> = files
        .iter()
        .map(|file| (file.level, (file.level == 0).then_some(&file.name)))
        .collect();
    Ok(runs.len())
}

fn filter_bytes(db: &DB) -> Result<u64> {
    let properties = db.property_value("rocksdb.aggregated-table-properties")?;
    let properties = properties.unwrap_or_default();
    let size = properties
        .split("; ")
        .find_map(|property| property.strip_prefix("filter block size="));
    Ok(size.ok_or("RocksDB reports no filter size")?.parse()?)
}

fn measure(options: &Options, keys: u64) -> Result<Outcome> {
    let directory = tempfile::tempdir()?;
    write(&DB::open(options, &directory)?, keys)?;

    let db = DB::open(options, &directory)?;
    for i in 0..keys {
        if db.get_pinned(key(2 * i))?.as_deref() != Some(&i.to_le_bytes()) {
            return Err(format!("the key {} was lost", key(2 * i)).into());
        }
    }
    set_perf_stats(PerfStatsLevel::EnableCount);
    let mut perf = PerfContext::default();
    perf.reset();
    for i in 0..keys {
        db.get_pinned(key(2 * i + 1))?;
    }
    Ok(Outcome {
        sorted_runs: count_sorted_runs(&db)?,
        bits_per_key: 8.0 * filter_bytes(&db)? as f64 / keys as f64,
        false_positives: perf.metric(PerfMetric::BloomSstHitCount),
    })
}

fn compare(keys: u64) -> Result<[Outcome; 3]> {
    let mut options = bloom_options(keys);
    let bloom = measure(&options, keys)?;
    trommel::configure(&mut options, "trommel:fit")?;
    let fit = measure(&options, keys)?;
    trommel::configure(&mut options, "trommel:10")?;
    Ok([bloom, fit, measure(&options, keys)?])
}

fn main() -> Result<()> {
    let keys = std::env::args()
        .nth(1)
        .map_or(Ok(1_000_000), |s| s.parse())?;
    let names = ["Bloom 10", "trommel:fit", "trommel:10"];
    for (name, outcome) in names.iter().zip(compare(keys)?) {
        println!(
            "{name:>11}: {} false positives in {keys} lookups, {:.2} bits per key, {} sorted runs",
            outcome.false_positives, outcome.bits_per_key, outcome.sorted_runs
        );
    }
    Ok(())
}

#[test]
fn trommel_has_far_fewer_false_positives_in_no_more_memory() -> Result<()> {
    let outcomes @ [bloom, fit, ten] = &compare(500_000)?;
    println!("{outcomes:?}");
    assert!(outcomes.iter().all(|outcome| outcome.sorted_runs >= 4));
    assert!((9.0..=10.3).contains(&ten.bits_per_key));
    assert!(ten.false_positives > 0);
    assert!(ten.false_positives * 15 <= bloom.false_positives);
    // Bloom wastes about 40 reads in 1,000 lookups here, and trommel:fit aims for 5.
    assert!(fit.bits_per_key < bloom.bits_per_key);
    assert!(fit.false_positives * 4 <= bloom.false_positives);
    Ok(())
}
