(stockMin:0mm, 0mm, -5mm)
(stockMax:9mm, 9mm, 0mm)
(Tool: D = 3.0 mm  type END flutes 2)
G0 X0 Y0 Z1
G1 Z0 F9
;PYCAM_TOOLPATH_SETTINGS: START
;shape = ToroidalCutter
;tool_radius = 1.0
;torus_radius = 0.2
;PYCAM_TOOLPATH_SETTINGS: END
X1
(Tool type: ballend)
(Compensated Tool Path. Diameter: 3.0)
G93 X2 F5
