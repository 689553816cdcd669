cmake_minimum_required(VERSION 3.13)
project(consumer C)
find_package(goopt 0.1 REQUIRED)

add_executable(minimize ../../examples/c/minimize.c)
target_link_libraries(minimize goopt::goopt)

add_executable(tango tango.c)
target_link_libraries(tango goopt::tango)
