# What `cmake --install` puts under a prefix. Every path in it is relative, so
# the prefix can be chosen then, and moved later.

include(CMakePackageConfigHelpers)
set(generated ${PROJECT_BINARY_DIR}/package)

function(trommel_install_pkg_config pc_name pc_description pc_requires pc_libs)
  file(RELATIVE_PATH lib_to_include
    ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  configure_file(cmake/trommel.pc.in ${generated}/${pc_name}.pc @ONLY)
  install(FILES ${generated}/${pc_name}.pc
    DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
endfunction()

install(TARGETS trommel_core)
install(DIRECTORY core/include/ TYPE INCLUDE)
trommel_install_pkg_config(trommel
  "Bloom, cuckoo and ribbon filters" libzstd -ltrommel)
if(TROMMEL_TOOLS AND NOT TROMMEL_ROCKSDB)
  install(TARGETS trommel_cli)
endif()

if(TROMMEL_ROCKSDB)
  set(programs trommel_rocksdb)
  if(TROMMEL_TOOLS)
    list(APPEND programs trommel_cli trommel-bench trommel-db-bench)
  endif()
  # Keeps finding a RocksDB that is not in a system directory.
  set_target_properties(${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${programs})
  install(DIRECTORY plugin/include/ TYPE INCLUDE)
  trommel_install_pkg_config(trommel-rocksdb
    "${PROJECT_DESCRIPTION}" rocksdb -ltrommel_rocksdb)

  get_filename_component(rocksdb_library_dir ${ROCKSDB_LIBRARY} DIRECTORY)
  get_property(rocksdb_features TARGET trommel_rocksdb_dependency
    PROPERTY INTERFACE_COMPILE_FEATURES)
  list(APPEND rocksdb_features cxx_std_17)
endif()

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/trommel)
configure_package_config_file(cmake/trommel-config.cmake.in
  ${generated}/trommel-config.cmake
  INSTALL_DESTINATION ${config_dir}
  PATH_VARS CMAKE_INSTALL_INCLUDEDIR CMAKE_INSTALL_LIBDIR)
write_basic_package_version_file(${generated}/trommel-config-version.cmake
  COMPATIBILITY SameMajorVersion)
install(FILES ${generated}/trommel-config.cmake
  ${generated}/trommel-config-version.cmake DESTINATION ${config_dir})

install(FILES LICENSE TYPE DOC RENAME copyright)
