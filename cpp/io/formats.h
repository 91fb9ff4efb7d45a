#pragma once

#include "io/reader.h"

// Each is defined in the file of its format, and has its line in the table in open.cpp.
namespace afscope {

extern const Format kWfdbAnnotations;
extern const Format kWfdbHeader;
extern const Format kWfdbSignalFile;

}  // namespace afscope
