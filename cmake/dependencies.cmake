# Finds what infgmres is built on, and says what is missing.

set(remedy "On Debian 12, scripts/setup installs everything that is needed.")

find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found. Pass -DDEAL_II_DIR=<its prefix>. ${remedy}")
endif()

set(missing_features)
foreach(feature WITH_MPI WITH_TRILINOS WITH_P4EST WITH_LAPACK WITH_ZLIB WITH_HDF5 WITH_METIS GMSH_WITH_API)
  if(NOT DEAL_II_${feature})
    list(APPEND missing_features DEAL_II_${feature})
  endif()
endforeach()
if(missing_features)
  list(JOIN missing_features ", " missing_features)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} lacks: ${missing_features}. ${remedy}")
endif()
if(DEAL_II_WITH_64BIT_INDICES)
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} has DEAL_II_WITH_64BIT_INDICES, "
                      "but infgmres hands 32-bit indices to MUMPS. ${remedy}")
endif()

# deal.II's own macro would also impose its compiler flags, -g among them, which doubles the build time.
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug"
   OR NOT DEAL_II_BUILD_TYPE MATCHES "Release")
  set(deal_ii_mode DEBUG)
else()
  set(deal_ii_mode RELEASE)
endif()
include(${DEAL_II_TARGET_CONFIG})
add_library(infgmres_deal_ii INTERFACE)
target_include_directories(infgmres_deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(infgmres_deal_ii INTERFACE ${DEAL_II_USER_DEFINITIONS}
                           ${DEAL_II_USER_DEFINITIONS_${deal_ii_mode}} OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(infgmres_deal_ii INTERFACE ${DEAL_II_TARGET_${deal_ii_mode}})

add_library(infgmres_private_dependencies INTERFACE)
function(infgmres_require name header)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${${name}_DIR}/include ${DEAL_II_INCLUDE_DIRS})
  if(NOT ${name}_INCLUDE_DIR)
    message(FATAL_ERROR "${name} was not found (no ${header}). Pass -D${name}_DIR=<its prefix>. ${remedy}")
  endif()
  target_include_directories(infgmres_private_dependencies SYSTEM INTERFACE ${${name}_INCLUDE_DIR})
  foreach(library ${ARGN})
    find_library(${library}_LIBRARY ${library} HINTS ${${name}_DIR}/lib)
    if(NOT ${library}_LIBRARY)
      message(FATAL_ERROR "${name} was not found (no lib${library}). Pass -D${name}_DIR=<its prefix>. ${remedy}")
    endif()
    target_link_libraries(infgmres_private_dependencies INTERFACE ${${library}_LIBRARY})
  endforeach()
endfunction()

infgmres_require(MUMPS zmumps_c.h dmumps zmumps mumps_common)
infgmres_require(MPC mpc.h mpc mpfr gmp)
infgmres_require(BOOST boost/multiprecision/mpc.hpp)
infgmres_require(JSON nlohmann/json.hpp)
