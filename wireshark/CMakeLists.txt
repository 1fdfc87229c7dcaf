option(IMSCHECK_PLUGIN "Build the Wireshark plugin where Wireshark's headers are present" ON)
if(IMSCHECK_PLUGIN)
  pkg_check_modules(WIRESHARK QUIET IMPORTED_TARGET wireshark>=4.0)
endif()
if(WIRESHARK_FOUND)
  find_library(WIRETAP_LIBRARY wiretap HINTS ${WIRESHARK_LIBDIR})
endif()
if(NOT IMSCHECK_PLUGIN OR NOT WIRESHARK_FOUND OR NOT WIRETAP_LIBRARY)
  message(STATUS "The Wireshark plugin was skipped. It needs IMSCHECK_PLUGIN=ON and the headers "
                 "of Wireshark 4.0 or later (libwireshark-dev, libwiretap-dev, libglib2.0-dev)")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(imscheck_plugin MODULE ${sources})
set_target_properties(imscheck_plugin PROPERTIES PREFIX "" OUTPUT_NAME imscheck)
target_compile_options(imscheck_plugin PRIVATE ${IMSCHECK_WARNINGS})
target_link_libraries(imscheck_plugin PRIVATE imscheck_analyzer PkgConfig::WIRESHARK
                                              ${WIRETAP_LIBRARY})
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(imscheck_plugin PRIVATE LINKER:--version-script=${exports})
set_target_properties(imscheck_plugin PROPERTIES LINK_DEPENDS ${exports})

# A plugin fits one minor version of Wireshark.
string(REGEX MATCH "^[0-9]+\\.[0-9]+" series ${WIRESHARK_VERSION})
set(IMSCHECK_WIRESHARK_SERIES ${series} PARENT_SCOPE)
include(GNUInstallDirs)
install(TARGETS imscheck_plugin LIBRARY
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/wireshark/plugins/${series}/epan COMPONENT plugin)
