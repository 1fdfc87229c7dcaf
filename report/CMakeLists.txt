imscheck_folder(report imscheck_analyzer PkgConfig::JANSSON PkgConfig::XML)

include(html/CMakeLists.txt)
