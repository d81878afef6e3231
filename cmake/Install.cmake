# What `cmake --install` puts under a prefix. Every path in it is relative, so
# the prefix can be chosen then, and moved later.

include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/package)

function(trommel_install_pkg_config pc_name pc_description pc_requires pc_cflags pc_libs)
  file(RELATIVE_PATH lib_to_include
    ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/trommel.pc.in ${generated}/${pc_name}.pc @ONLY)
  install(FILES ${generated}/${pc_name}.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

if(TARGET trommel_core)
  install(TARGETS trommel_core)
  install(DIRECTORY core/include/ TYPE INCLUDE)
  trommel_install_pkg_config(trommel
    "Bloom, cuckoo and ribbon filters" libzstd "" -ltrommel)
endif()

foreach(program trommel_rocksdb trommel_cli trommel-bench trommel-db-bench)
  if(TARGET ${program})
    # Keeps finding a RocksDB that is not in a system directory.
    set_target_properties(${program} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS ${program})
  endif()
endforeach()

if(TROMMEL_ROCKSDB)
  install(DIRECTORY plugin/include/ TYPE INCLUDE)
  get_property(plugin_link_options TARGET trommel_rocksdb PROPERTY INTERFACE_LINK_OPTIONS)
  if(TROMMEL_ROCKSDB_IS_SHARED)
    set(plugin_type SHARED)
    set(plugin_file libtrommel_rocksdb.so)
    set(rocksdb_library_name librocksdb.so)
  else()
    set(plugin_type STATIC)
    set(plugin_file libtrommel_rocksdb.a)
    set(rocksdb_library_name librocksdb.a)
  endif()

  set(libs ${plugin_link_options} -ltrommel_rocksdb)
  set(requires "")
  set(cflags "")
  if(TROMMEL_ROCKSDB_TARGET OR ROCKSDB_LIBRARY MATCHES "^/usr/lib.*\\.so$")
    set(requires rocksdb)
  else()
    # rocksdb.pc may describe another RocksDB, and never an archive's needs.
    list(APPEND libs ${TROMMEL_ROCKSDB_LINK_ITEMS})
    list(TRANSFORM libs PREPEND -l REGEX "^[a-z]")
    if(NOT ROCKSDB_LIBRARY MATCHES "^/usr/lib")
      # -L serves a binding that adds -lrocksdb itself, as Go's does.
      list(APPEND libs -L${rocksdb_library_dir} -Wl,-rpath,${rocksdb_library_dir})
    endif()
    set(cflags -I${ROCKSDB_INCLUDE_DIR})
  endif()
  if(NOT TROMMEL_ROCKSDB_IS_SHARED)
    # For programs that the C compiler links.
    list(APPEND libs -lstdc++ -lm)
  endif()
  list(JOIN libs " " libs)
  trommel_install_pkg_config(trommel-rocksdb
    "${PROJECT_DESCRIPTION}" "${requires}" "${cflags}" "${libs}")
endif()

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/trommel)
configure_package_config_file(cmake/trommel-config.cmake.in
  ${generated}/trommel-config.cmake
  INSTALL_DESTINATION ${config_dir}
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(${generated}/trommel-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/trommel-config.cmake ${generated}/trommel-config-version.cmake
  cmake/RocksDBFiles.cmake cmake/RocksDBTarget.cmake DESTINATION ${config_dir})

install(FILES LICENSE TYPE DOC RENAME copyright)
