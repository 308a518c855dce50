embed(embedded_page_style ${CMAKE_CURRENT_LIST_DIR}/html/page.css)
embed(embedded_page_script ${CMAKE_CURRENT_LIST_DIR}/html/readout.js)
