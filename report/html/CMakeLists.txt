# The scripts become one, in this order: main.js starts the page, so it comes last.
set(html ${CMAKE_CURRENT_LIST_DIR})
file(GLOB styles CONFIGURE_DEPENDS ${html}/style/*.css)
file(GLOB scripts CONFIGURE_DEPENDS ${html}/script/*.js)
list(REMOVE_ITEM scripts ${html}/script/main.js)
imscheck_embed(imscheck_report html_files ${html}/page.html ${styles} ${scripts}
               ${html}/script/main.js)
