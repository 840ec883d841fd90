# Puts the page of report.html, with its scripts, into a header.

set(report_folder ${PROJECT_SOURCE_DIR}/source/postprocess/report)
file(READ ${report_folder}/plot.js report_plot)
file(READ ${report_folder}/family.js report_family)
file(READ ${report_folder}/main.js report_main)
file(READ ${report_folder}/page.html report_page)
string(CONFIGURE "${report_page}" report_page @ONLY)
file(CONFIGURE OUTPUT generated/report_page.h CONTENT "R\"page(@report_page@)page\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
             ${report_folder}/plot.js ${report_folder}/family.js ${report_folder}/main.js ${report_folder}/page.html)
