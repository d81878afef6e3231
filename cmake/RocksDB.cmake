# Defines trommel_rocksdb_dependency: RocksDB's headers and library.

find_path(ROCKSDB_INCLUDE_DIR rocksdb/version.h REQUIRED)
find_library(ROCKSDB_LIBRARY rocksdb REQUIRED)
add_library(trommel_rocksdb_dependency INTERFACE)
target_include_directories(trommel_rocksdb_dependency SYSTEM INTERFACE ${ROCKSDB_INCLUDE_DIR})
target_link_libraries(trommel_rocksdb_dependency INTERFACE ${ROCKSDB_LIBRARY} Threads::Threads)
