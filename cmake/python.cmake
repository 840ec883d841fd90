# The Python module. It is put together in build/python, and left out if Python or pybind11 is missing.

# On Debian, NumPy and SciPy belong to the system's Python, whichever comes first on the path.
if(NOT DEFINED Python_EXECUTABLE AND NOT DEFINED ENV{VIRTUAL_ENV} AND NOT DEFINED ENV{CONDA_PREFIX} AND EXISTS /usr/bin/python3)
  set(Python_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python 3.9 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(SKBUILD AND NOT pybind11_FOUND)
  message(FATAL_ERROR "Python's headers or pybind11 were not found. For Debian's Python, this installs them:\n"
                      "  sudo apt-get install python3-dev pybind11-dev")
elseif(NOT pybind11_FOUND)
  message(STATUS "Python's headers or pybind11 were not found, so the Python module is left out")
  return()
endif()

set(package ${PROJECT_BINARY_DIR}/python/infgmres)
file(GLOB module_sources CONFIGURE_DEPENDS python/source/*.cc)
Python_add_library(infgmres_python MODULE WITH_SOABI ${module_sources})
set_target_properties(infgmres_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
                      CXX_VISIBILITY_PRESET hidden UNITY_BUILD ${INFGMRES_UNITY})
target_include_directories(infgmres_python PRIVATE source)
target_link_libraries(infgmres_python PRIVATE infgmres one_column_blas pybind11::headers)
target_compile_options(infgmres_python PRIVATE $<$<CONFIG:Release>:-O1>)
add_dependencies(products infgmres_python)

file(GLOB package_files CONFIGURE_DEPENDS python/infgmres/*.py python/infgmres/*.pyi python/infgmres/py.typed)
foreach(file ${package_files})
  cmake_path(GET file FILENAME name)
  configure_file(${file} ${package}/${name} COPYONLY)
endforeach()

# Debian's Python looks here under both /usr and /usr/local.
cmake_path(GET Python_SITEARCH FILENAME packages_name)
set(INFGMRES_PYTHON_FOLDER lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/${packages_name}
    CACHE STRING "Where the Python module is installed, relative to the prefix")
set(destination ${INFGMRES_PYTHON_FOLDER}/infgmres)
cmake_path(ABSOLUTE_PATH destination BASE_DIRECTORY ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE full_destination)
file(RELATIVE_PATH library_from_module ${full_destination} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(infgmres_python PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_module}"
                      INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS infgmres_python DESTINATION ${destination})
install(FILES ${package_files} DESTINATION ${destination})
if(SKBUILD)
  install(FILES python/_infgmres_command.py DESTINATION .)
endif()
