# Stands in for RocksDB's own build, which takes too long. As there, "rocksdb" is
# a static library of this project, and as in its older versions, the target
# keeps its headers to itself. The code comes from a built archive.
file(GENERATE OUTPUT empty.cc CONTENT "")
add_library(rocksdb STATIC ${CMAKE_CURRENT_BINARY_DIR}/empty.cc)
target_include_directories(rocksdb PRIVATE ${VENDORED_ROCKSDB}/include)
foreach(file librocksdb.a libsnappy.so libz.so.1 liblz4.so libzstd.so libstdc++.so)
  target_link_libraries(rocksdb PRIVATE ${VENDORED_ROCKSDB}/lib/${file})
endforeach()
# That archive, unlike a real build in the project, is from a newer toolchain.
target_link_options(rocksdb INTERFACE LINKER:--no-relax)
