cmake_minimum_required(VERSION 3.20)
project(maxwell CXX)

find_package(infgmres REQUIRED)
add_library(maxwell MODULE maxwell.cc)
target_link_libraries(maxwell PRIVATE infgmres::infgmres)
target_compile_options(maxwell PRIVATE -O2)
