# Compiler settings for every target of this project.

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

# Fused multiply-adds round differently, and sizes must not depend on the CPU.
add_compile_options(-Wall -Wextra -Wshadow -ffp-contract=off)
if(TROMMEL_WERROR)
  add_compile_options(-Werror)
endif()

# Private headers are included by their path from the project's root.
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/core/include)

# For targets whose speed does not matter (argument parsing, rendering, tests):
# their template-heavy headers compile several times faster unoptimised.
function(trommel_compile_quickly target)
  target_compile_options(${target} PRIVATE -O0)
endfunction()
