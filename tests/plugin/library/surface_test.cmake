# Fails unless LIBRARY exports just the public functions, and needs only RocksDB
# and the language's (or a sanitizer's) runtime.

execute_process(COMMAND ${NM} -DC --defined-only ${LIBRARY} OUTPUT_VARIABLE table)
string(REGEX MATCHALL " [B-Za-z] [^(\n]+" exported "${table}")
list(TRANSFORM exported REPLACE "^ . " "")
# Some linkers export their own markers.
list(REMOVE_ITEM exported __bss_start _edata _end)
list(SORT exported)
set(public
  trommel::Configure
  trommel::Configure
  trommel::Configure
  trommel::NewDelimiterPrefixExtractor
  trommel::NewFilterPolicy
  trommel::NewFilterPolicy
  trommel::Register
  trommel::Report[abi:cxx11]
  trommel::RewriteFilters
  trommel_configure
  trommel_filterpolicy_create
  trommel_register
  trommel_report
  trommel_rewrite_filters)
if(NOT exported STREQUAL public)
  message(FATAL_ERROR "${LIBRARY} exports: ${exported}")
endif()

execute_process(COMMAND ${OBJDUMP} -p ${LIBRARY} OUTPUT_VARIABLE headers)
string(REGEX MATCHALL "NEEDED +[^\n]+" needed "${headers}")
if(NOT needed MATCHES librocksdb)
  message(FATAL_ERROR "${LIBRARY} does not link RocksDB: ${needed}")
endif()
list(FILTER needed EXCLUDE REGEX
  " (ld-linux.*|lib(rocksdb|stdc\\+\\+|c\\+\\+(abi)?|gcc_s|m|c|pthread|[a-z]+san))\\.so")
if(needed)
  message(FATAL_ERROR "${LIBRARY} also needs: ${needed}")
endif()
