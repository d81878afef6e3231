//! Compiles the C++ plugin against the RocksDB that `librocksdb-sys` links.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() {
    if let Err(error) = build() {
        println!("cargo::error={error}");
    }
}

fn build() -> Result<()> {
    if env::var("CARGO_CFG_TARGET_OS")? != "linux"
        || env::var("CARGO_CFG_TARGET_POINTER_WIDTH")? != "64"
        || env::var("CARGO_CFG_TARGET_ENDIAN")? != "little"
    {
        return Err("Trommel supports only 64-bit, little-endian Linux".into());
    }
    println!("cargo::rerun-if-changed=cpp");
    let cpp = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("cpp");
    let bundled = Path::new(&env::var("DEP_ROCKSDB_CARGO_MANIFEST_DIR")?).join("rocksdb");

    let mut compiler = cc::Build::new();
    compiler
        .cpp(true)
        .flag(cxx_standard())
        .flag("-ffp-contract=off")
        .flag("-fvisibility=hidden")
        // Without RTTI, the plugin links whether or not RocksDB has it.
        .flag("-fno-rtti")
        // Registers the plugin even in a program that names it only in strings.
        .link_lib_modifier("+whole-archive")
        .define("NDEBUG", None)
        .warnings(false)
        .includes([
            &cpp,
            &cpp.join("plugin/include"),
            &cpp.join("plugin/in_tree"),
        ])
        .include(&bundled);
    match external_headers(&bundled)? {
        Some(headers) => compiler.include(headers),
        None => compiler
            .include(bundled.join("include"))
            .define("TROMMEL_IN_TREE", None),
    };
    for part in ["core", "plugin"] {
        compiler.file(write_translation_unit(&cpp, part)?);
    }
    Ok(compiler.try_compile("trommel_rocksdb")?)
}

/// Reads one of the variables that steer `librocksdb-sys`.
fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok()
}

fn cxx_standard() -> String {
    let standard = setting("ROCKSDB_CXX_STD").unwrap_or("c++20".into());
    format!("-std={}", standard.trim_start_matches("-std="))
}

/// The headers of an external RocksDB, or `None` if the bundled one is linked.
///
/// `librocksdb-sys` may use its bundled C header with an external library. The
/// C++ headers change with every version, so they must be the library's own.
fn external_headers(bundled: &Path) -> Result<Option<PathBuf>> {
    // The fork says which it chose.
    if let Some(headers) = env::var_os("DEP_ROCKSDB_INCLUDE").map(PathBuf::from) {
        return Ok((!headers.starts_with(bundled)).then_some(headers));
    }
    let compile = setting("ROCKSDB_COMPILE").unwrap_or_default();
    let forced = compile == "1" || compile.eq_ignore_ascii_case("true");
    let Some(library) = setting("ROCKSDB_LIB_DIR").filter(|_| !forced) else {
        return Ok(None);
    };
    let candidates = match setting("ROCKSDB_INCLUDE_DIR") {
        Some(directory) => vec![PathBuf::from(directory)],
        None => ["include", "../include", "../../include"]
            .map(|relative| Path::new(&library).join(relative))
            .to_vec(),
    };
    for directory in &candidates {
        let version = directory.join("rocksdb/version.h");
        if version.is_file() {
            println!("cargo::rerun-if-changed={}", version.display());
            return Ok(Some(directory.clone()));
        }
    }
    Err(format!(
        "the headers of the RocksDB in {library} are not in {candidates:?}; \
         set ROCKSDB_INCLUDE_DIR to the directory that holds its rocksdb/version.h"
    )
    .into())
}

/// Writes one file that includes all the sources of `part`, which compiles
/// several times faster than they do one by one.
fn write_translation_unit(cpp: &Path, part: &str) -> Result<PathBuf> {
    let makefile = fs::read_to_string(cpp.join("trommel.mk"))?;
    let directories = makefile
        .lines()
        .find_map(|line| line.strip_prefix("trommel_DIRECTORIES = "))
        .ok_or("trommel.mk names no source directories")?;
    let mut sources = Vec::new();
    for directory in directories.split(' ').filter(|d| d.starts_with(part)) {
        collect_sources(&cpp.join(directory), &mut sources)?;
    }
    sources.sort();
    let includes: Vec<String> = sources
        .iter()
        .map(|source| format!("#include \"{}\"\n", source.display()))
        .collect();
    let unit = Path::new(&env::var("OUT_DIR")?).join(format!("{part}.cc"));
    fs::write(&unit, includes.concat())?;
    Ok(unit)
}

fn collect_sources(directory: &Path, sources: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let path = entry?.path();
        if path.is_dir() {
            collect_sources(&path, sources)?;
        } else if path.extension().is_some_and(|extension| extension == "cc") {
            sources.push(path);
        }
    }
    Ok(())
}
