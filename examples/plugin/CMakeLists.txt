cmake_minimum_required(VERSION 3.20)
project(transport CXX)

find_package(infgmres REQUIRED)
add_library(transport MODULE transport.cc)
target_link_libraries(transport PRIVATE infgmres::infgmres)
target_compile_options(transport PRIVATE -O2)
