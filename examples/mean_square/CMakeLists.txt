cmake_minimum_required(VERSION 3.20)
project(mean_square CXX)

find_package(infgmres REQUIRED)
add_library(mean_square MODULE mean_square.cc)
target_link_libraries(mean_square PRIVATE infgmres::infgmres)
target_compile_options(mean_square PRIVATE -O2)
