# find_package(goopt) defines goopt::goopt, goopt::tango and, if it was installed, goopt::mpi.
get_filename_component(_goopt_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

function(_goopt_import target library needs)
  set(location "${_goopt_prefix}/lib/${library}")
  if(NOT TARGET ${target} AND EXISTS "${location}")
    add_library(${target} SHARED IMPORTED)
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION "${location}"
      IMPORTED_SONAME "${library}"
      INTERFACE_INCLUDE_DIRECTORIES "${_goopt_prefix}/include"
      INTERFACE_LINK_LIBRARIES "${needs}")
  endif()
endfunction()

_goopt_import(goopt::goopt libgoopt.so.1 "")
_goopt_import(goopt::tango libgoopt-tango.so.1 goopt::goopt)
_goopt_import(goopt::mpi libgoopt-mpi.so.1 goopt::goopt)
unset(_goopt_prefix)
