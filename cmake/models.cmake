# Embeds every models/NAME.afm. Included, this file adds the build step; run as a script, it is that step.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  file(GLOB model_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.afm)
  if(EMSCRIPTEN)
    # To keep the first load small, web/engine/core/models.ts embeds these in scripts of their own.
    set(on_demand "lsvm|markov|histogram|strip|atrial")
  endif()
  set(embedded_models_source ${CMAKE_BINARY_DIR}/embedded_models.cpp)
  add_custom_command(OUTPUT ${embedded_models_source}
    COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/models -DOUTPUT=${embedded_models_source}
      -DLEAVE_OUT=${on_demand} -P ${CMAKE_CURRENT_LIST_FILE}
    DEPENDS ${model_files} ${CMAKE_CURRENT_LIST_FILE} VERBATIM)
  return()
endif()

file(GLOB model_files ${FOLDER}/*.afm)
list(FILTER model_files EXCLUDE REGEX "/(${LEAVE_OUT})\\.afm$")
set(lookups "")
foreach(path ${model_files})
  get_filename_component(name ${path} NAME_WE)
  file(READ ${path} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND lookups "  if (name == \"${name}\") {\n"
    "    static const std::uint8_t bytes[] = {${bytes}};\n    return bytes;\n  }\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"models/store.h\"\n\n"
  "std::span<const std::uint8_t> afscope::embedded_model([[maybe_unused]] std::string_view name) {\n"
  "${lookups}  return {};\n}\n")
