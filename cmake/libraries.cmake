# The header-only libraries. Each is linked into the build tree by itself, because the system include
# folder they live in would shadow Emscripten's own C library.
set(library_links ${CMAKE_BINARY_DIR}/libraries)
file(MAKE_DIRECTORY ${library_links})

function(expose_library folder header package)
  find_path(${folder}_PARENT ${folder}/${header}
    PATHS /usr/include /usr/local/include /opt/homebrew/include ENV AFSCOPE_INCLUDE
    PATH_SUFFIXES eigen3 NO_CMAKE_FIND_ROOT_PATH)
  if(NOT ${folder}_PARENT)
    message(FATAL_ERROR "${folder}/${header} was not found. Install it (Debian: ${package}), "
      "or set AFSCOPE_INCLUDE to the folder that holds ${folder}/.")
  endif()
  file(CREATE_LINK ${${folder}_PARENT}/${folder} ${library_links}/${folder} SYMBOLIC)
endfunction()

expose_library(Eigen Dense libeigen3-dev)
expose_library(kissfft kissfft.hh libkissfft-dev)
expose_library(fast_float fast_float.h libfast-float-dev)

add_library(afscope_libraries INTERFACE)
target_include_directories(afscope_libraries SYSTEM INTERFACE ${library_links})
