# `cpack` makes one Debian package of all that is installed.

set(CPACK_GENERATOR DEB)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_PACKAGE_CONTACT "Trommel" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "A filter policy for RocksDB, a library of Bloom, cuckoo and ribbon
filters, and commands that inspect and benchmark a database's filters.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_STRIP_FILES ON)

# RocksDB's package name carries its major and minor version, so this also ties
# the package to the one interface layout that it was built for.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# For building against the libraries, and for trommel-db-bench.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "librocksdb-dev, libzstd-dev, rocksdb-tools")

# CPack then writes the scripts that run ldconfig.
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")

include(CPack)
