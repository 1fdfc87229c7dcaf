cmake_minimum_required(VERSION 3.19)
project(imscheck VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Checks IMS registrations in a packet capture against 3GPP TS 24.229")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Compiler.cmake)
include(cmake/Release.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/Folder.cmake)
include(GNUInstallDirs)

enable_testing()
foreach(folder base dissect analyzer flow report cli wireshark tests)
  add_subdirectory(${folder})
endforeach()

imscheck_link_optimised(imscheck)
include(cmake/Install.cmake)
include(cmake/Package.cmake)
