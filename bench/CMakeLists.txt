if(BUILD_TESTING)
  add_subdirectory(micro)
endif()
