//! A program of its own, because it must call nothing in the crate.

use rocksdb::{Options, DB};
use trommel as _;

#[test]
fn importing_the_crate_lets_an_option_string_name_trommel() -> Result<(), Box<dyn std::error::Error>>
{
    let options = Options::default().get_options_from_string(
        "create_if_missing=true;block_based_table_factory={filter_policy=trommel:fit}",
    )?;
    let directory = tempfile::tempdir()?;
    let db = DB::open(&options, &directory)?;
    db.put("key", "value")?;
    db.flush()?;
    let properties = db.property_value("rocksdb.aggregated-table-properties")?;
    let properties = properties.unwrap_or_default();
    assert!(
        properties.contains("# entries for filter=1;"),
        "{properties}"
    );
    Ok(())
}
