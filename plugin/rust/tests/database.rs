//! `rewrite_filters` and `report`, on databases that adopt a policy.

use rocksdb::{Options, DB};
use serde_json::Value;
use tempfile::TempDir;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const KEYS: u64 = 100_000;

fn write_without_filters() -> Result<TempDir> {
    let directory = tempfile::tempdir()?;
    let db = DB::open_default(&directory)?;
    for i in 0..KEYS {
        db.put(i.to_string(), "value")?;
    }
    db.compact_range(None::<&[u8]>, None::<&[u8]>);
    Ok(directory)
}

fn configured(policy: &str) -> Result<Options> {
    let mut options = Options::default();
    trommel::configure(&mut options, policy)?;
    Ok(options)
}

/// The element of a JSON array whose `field` has this value.
fn find<'a>(array: &'a Value, field: &str, value: &Value) -> &'a Value {
    let mut elements = array.as_array().into_iter().flatten();
    let found = elements.find(|element| element[field] == *value);
    found.unwrap_or_else(|| panic!("no {field} is {value} in {array}"))
}

/// Rewrites a database under `policy`, and checks every key. Returns the size
/// of its filters, and the limit that binds them.
fn adopt(policy: &str) -> Result<(u64, Value)> {
    let directory = write_without_filters()?;
    let db = DB::open(&configured(policy)?, &directory)?;
    assert!(trommel::rewrite_filters(&db, u64::MAX)? > 0);
    assert!((0..3).any(|_| trommel::rewrite_filters(&db, u64::MAX) == Ok(0)));
    for i in 0..KEYS {
        assert!(db.get_pinned(i.to_string())?.is_some(), "{i} was lost");
    }

    let report: Value = serde_json::from_str(&trommel::report()?)?;
    let path = directory.path().to_str().into();
    let family = &find(&report["databases"], "path", &path)["column_families"][0];
    let bytes = family["filter_bytes"].as_u64().ok_or("no filter_bytes")?;
    let pool = find(&report["pools"], "name", &family["pool"]);
    Ok((bytes, pool["limit"].clone()))
}

#[test]
fn the_rate_binds_without_a_cap_and_under_a_generous_one() -> Result {
    for policy in ["trommel:fit", "trommel:512M"] {
        let (bytes, limit) = adopt(policy)?;
        // A false-positive rate of 0.5% takes 7.6 bits per key.
        assert!((7 * KEYS..9 * KEYS).contains(&(8 * bytes)), "{bytes}");
        assert_eq!(limit, "rate");
    }
    Ok(())
}

#[test]
fn a_small_cap_binds() -> Result {
    let (bytes, limit) = adopt("trommel:64K")?;
    assert!(
        (48 << 10..(64 << 10) * 105 / 100).contains(&bytes),
        "{bytes}"
    );
    assert_eq!(limit, "cap");
    Ok(())
}

#[test]
fn a_read_only_database_is_not_rewritten() -> Result {
    let directory = write_without_filters()?;
    let db = DB::open_for_read_only(&configured("trommel:10")?, &directory, false)?;
    let error = trommel::rewrite_filters(&db, u64::MAX).unwrap_err();
    assert!(error.to_string().contains("read-only"), "{error}");
    Ok(())
}
