# Parsing the standard headers and GoogleTest is half of a native build from nothing. The WebAssembly build
# and clang-tidy do without this, and so still notice a missing #include.
option(AFSCOPE_PRECOMPILE "Precompile the common headers, in place of using a compiler cache" OFF)
if(NOT AFSCOPE_PRECOMPILE)
  return()
endif()

set(common_headers <algorithm> <array> <cmath> <functional> <map> <memory> <numeric> <optional> <span>
  <stdexcept> <string> <vector>)
target_precompile_headers(afscope_core PRIVATE ${common_headers})
target_precompile_headers(afscope_train PRIVATE ${common_headers})

if(test_programs)
  list(POP_FRONT test_programs first_program)
  target_precompile_headers(${first_program} PRIVATE ${common_headers} <gtest/gtest.h>)
  foreach(program ${test_programs})
    target_precompile_headers(${program} REUSE_FROM ${first_program})
  endforeach()
endif()
