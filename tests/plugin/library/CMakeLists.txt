# The plugin's library, as other programs meet it.
trommel_add_test(trommel_c_api_test
  SOURCES c_api_test.cc
  LIBRARIES trommel::rocksdb trommel_test_support)

add_executable(trommel_linked_test load_test.c)
target_link_libraries(trommel_linked_test PRIVATE trommel::rocksdb)
# A sanitizer's C++ runtime has to be there from the start.
set_target_properties(trommel_linked_test PROPERTIES LINKER_LANGUAGE CXX)

if(NOT TROMMEL_ROCKSDB_IS_SHARED)
  add_test(NAME StaticPlugin.RegistersWithoutACall COMMAND trommel_linked_test)
  return()
endif()

target_compile_definitions(trommel_linked_test PRIVATE CALL_REGISTER)
target_link_options(trommel_linked_test PRIVATE LINKER:--as-needed)
add_test(NAME SharedPlugin.RegistersWhenLinkedAsNeeded COMMAND trommel_linked_test)

add_executable(trommel_loaded_test load_test.c)
target_compile_definitions(trommel_loaded_test PRIVATE LOAD_PLUGIN)
target_include_directories(trommel_loaded_test PRIVATE ${PROJECT_SOURCE_DIR}/plugin/include)
target_link_libraries(trommel_loaded_test PRIVATE trommel_rocksdb_dependency ${CMAKE_DL_LIBS})
set_target_properties(trommel_loaded_test PROPERTIES LINKER_LANGUAGE CXX)
add_test(NAME SharedPlugin.RegistersWhenLoaded
  COMMAND trommel_loaded_test $<TARGET_FILE:trommel_rocksdb>)

add_test(NAME SharedPlugin.ExportsAndNeedsNothingElse
  COMMAND ${CMAKE_COMMAND} -DLIBRARY=$<TARGET_FILE:trommel_rocksdb> -DNM=${CMAKE_NM}
    -DOBJDUMP=${CMAKE_OBJDUMP} -P ${CMAKE_CURRENT_SOURCE_DIR}/surface_test.cmake)
