imscheck_folder(report imscheck_analyzer PkgConfig::JANSSON PkgConfig::XML)

if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/html/CMakeLists.txt)
  include(html/CMakeLists.txt)
endif()
