# Only the readers report coverage, which would slow every other test down.
file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS cpp/io/*.cpp)
set(coverage -fsanitize=fuzzer-no-link)
if(AFSCOPE_PRECOMPILE)
  # The same counters, without the language options that a precompiled header would have to share.
  set(coverage -fsanitize-coverage=inline-8bit-counters,indirect-calls,trace-cmp,pc-table)
endif()
set_property(SOURCE ${reader_sources} APPEND PROPERTY COMPILE_OPTIONS ${coverage})

add_executable(fuzz_readers tests/fuzz/readers.cpp tests/cpp/io/fixtures.cpp)
target_include_directories(fuzz_readers PRIVATE tests/cpp)
target_link_libraries(fuzz_readers afscope_core)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)

enable_testing()
add_test(NAME fuzz COMMAND sh ${PROJECT_SOURCE_DIR}/tests/fuzz/run.sh ${CMAKE_BINARY_DIR})
