# Run by cpack on the staged files, where Debian wants them otherwise than `cmake --install` does.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()

set(share ${CPACK_TEMPORARY_DIRECTORY}/cli${CPACK_PACKAGING_INSTALL_PREFIX}/share)
file(RENAME ${share}/zsh/site-functions ${share}/zsh/vendor-completions)
execute_process(COMMAND gzip -9n ${share}/man/man1/imscheck.1 COMMAND_ERROR_IS_FATAL ANY)

# The library folder follows the configured prefix, but the package's must be Wireshark's own.
set(plugin ${CPACK_TEMPORARY_DIRECTORY}/plugin)
file(GLOB_RECURSE module ${plugin}/imscheck.so)
if(module)
  file(RENAME ${module} ${plugin}/imscheck.so)
  file(REMOVE_RECURSE ${plugin}${CPACK_PACKAGING_INSTALL_PREFIX}/lib)
  file(MAKE_DIRECTORY ${plugin}${CPACK_WIRESHARK_PLUGIN_DIR}/epan)
  file(RENAME ${plugin}/imscheck.so ${plugin}${CPACK_WIRESHARK_PLUGIN_DIR}/epan/imscheck.so)
  file(COPY ${share}/doc/imscheck/copyright
       DESTINATION ${plugin}${CPACK_PACKAGING_INSTALL_PREFIX}/share/doc/imscheck-wireshark)
endif()
