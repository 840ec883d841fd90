cmake_minimum_required(VERSION 3.20)
project(membrane CXX)

find_package(infgmres REQUIRED)
add_executable(membrane membrane.cc)
target_link_libraries(membrane PRIVATE infgmres::infgmres)
