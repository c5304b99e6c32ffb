cmake_minimum_required(VERSION 3.22)
project(slew LANGUAGES CXX)

find_package(bitrender 1 REQUIRED)
add_executable(slew slew.cpp)
target_link_libraries(slew PRIVATE bitrender::bitrender)
