cmake_minimum_required(VERSION 3.20)
project(infgmres VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Infinite GMRES for parameterized linear systems")

option(INFGMRES_TESTS "Build the tests, if GoogleTest is found" ON)
option(INFGMRES_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

include(cmake/dependencies.cmake)

add_compile_options(-Wall -Wextra -Wpedantic -Woverloaded-virtual $<$<BOOL:${INFGMRES_WERROR}>:-Werror>)

# Plugins register themselves, so a new file under source/ needs no entry here.
file(GLOB sources CONFIGURE_DEPENDS source/*/*.cc)
add_library(infgmres SHARED ${sources})
target_include_directories(infgmres PUBLIC include PRIVATE source)
target_link_libraries(infgmres PUBLIC infgmres_deal_ii
                               PRIVATE infgmres_private_dependencies ${CMAKE_DL_LIBS})
set_source_files_properties(source/app/version.cc PROPERTIES
                            COMPILE_DEFINITIONS INFGMRES_VERSION="${PROJECT_VERSION}")

add_executable(infgmres_program source/main.cc)
set_target_properties(infgmres_program PROPERTIES OUTPUT_NAME infgmres)
target_include_directories(infgmres_program PRIVATE source)
target_link_libraries(infgmres_program PRIVATE infgmres)

if(INFGMRES_TESTS)
  find_package(GTest CONFIG QUIET)
  if(GTest_FOUND)
    enable_testing()
    add_subdirectory(tests)
  else()
    message(STATUS "GoogleTest was not found, so the tests are left out")
  endif()
endif()
