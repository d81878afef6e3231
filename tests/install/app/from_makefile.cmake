# Takes from trommel.mk only what the build of MyRocks takes: the text after the
# first "SOURCES =" and "LDFLAGS =", which no make has evaluated.
file(READ ${TROMMEL_DIR}/trommel.mk makefile)
foreach(name SOURCES LDFLAGS)
  string(REGEX MATCH "${name}[ ]*=[ ]*([^\n]*)" assignment "${makefile}")
  set(mk_${name} "${CMAKE_MATCH_1}")
endforeach()
separate_arguments(mk_SOURCES)
list(TRANSFORM mk_SOURCES PREPEND ${TROMMEL_DIR}/)

add_library(from_makefile STATIC ${mk_SOURCES})
add_library(trommel::rocksdb ALIAS from_makefile)
target_compile_features(from_makefile PUBLIC cxx_std_20)
target_include_directories(from_makefile PUBLIC
  ${TROMMEL_DIR} ${TROMMEL_DIR}/plugin/include ${VENDORED_ROCKSDB}/include)
target_link_libraries(from_makefile PUBLIC rocksdb "${mk_LDFLAGS}")
