# Sets `remedy`, the last sentence of each message about something that is missing.

set(remedy "docs/building.md lists what is needed.")
execute_process(COMMAND ${CMAKE_CURRENT_LIST_DIR}/../scripts/setup --print
                OUTPUT_VARIABLE apt_line ERROR_QUIET OUTPUT_STRIP_TRAILING_WHITESPACE)
if(apt_line)
  set(remedy "This installs what is missing:\n  ${apt_line}") # CMake does not wrap an indented line.
endif()

# CMake's own error for a missing compiler would name no package.
if(apt_line MATCHES " g\\+\\+")
  message(WARNING "There is no g++. ${remedy}")
endif()
