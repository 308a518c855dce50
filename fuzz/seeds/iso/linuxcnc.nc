G21 G17 G90 G94 T1 M6 S900 M3
G10 L2 P2 X5 Y0 Z0
o<side> sub
#<w> = [#1 * 2 + SIN[30] - ATAN[1]/[2]]
o1 if [#<w> GT 3]
G1 X#<w> F100
o1 elseif [EXISTS[#<_a>]]
o<side> return [1]
o1 else
G2 I1 J0 Z-1 P2
o1 endif
o<side> endsub
G0 X0 Y0 Z5
o2 repeat [2]
o<side> call [#1]
o3 do
#1 = [#1 + 1]
o3 while [#1 LT 2]
o2 endrepeat
G55 G92 X0
G41 G1 X10 Y0
X20
G3 X30 Y10 R10
G2 X40 Y0 I0 J-10
G1 Z-2
Y20
G40 X50
G98 G83 X1 Y1 Z-5 R1 Q2 L2
G80
G18 G90.1 G2 X3 Z1 I2 K1
G28 G91 Z0
M2
